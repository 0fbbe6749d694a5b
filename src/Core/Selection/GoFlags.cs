namespace GoShim.Core.Selection;

/// <summary>Reads the flags of `go`, from its arguments or from GOFLAGS.</summary>
internal static class GoFlags
{
    // The build flags that take the next argument as their value. Any other flag has no value, or has it after "=".
    private const string WithValue =
        " C p asmflags buildmode compiler covermode coverpkg exec gccgoflags gcflags installsuffix ldflags mod modfile"
        + " o overlay pgo pkgdir tags toolexec debug-actiongraph debug-runtime-trace debug-trace ";

    /// <summary>The name in -name, --name or -name=value; null for an argument that is not a flag.</summary>
    public static string? NameOf(string word) => word.StartsWith('-') ? word.TrimStart('-').Split('=')[0] : null;

    /// <summary>The flag's value. If the flag is repeated, the last value wins.</summary>
    public static string? ValueOf(string flag, List<string> words) => ValuesOf(flag, words).LastOrDefault();

    /// <summary>
    /// The index of the first argument after the command's flags, or the argument count if there is none.
    /// </summary>
    public static int FirstOperand(List<string> words)
    {
        var at = 1;
        while (at < words.Count && words[at].StartsWith('-'))
            at += WithValue.Contains($" {words[at].TrimStart('-')} ", StringComparison.Ordinal) ? 2 : 1;
        return Math.Min(at, words.Count);
    }

    /// <summary>
    /// The arguments that `go` itself reads, without those that it passes to the program or test that it runs.
    /// </summary>
    public static List<string> OwnWords(List<string> words) =>
        words switch
        {
            ["run" or "tool", ..] => words[..FirstOperand(words)],
            ["test", ..] => [.. words.TakeWhile(word => word is not ("-args" or "--args" or "--"))],
            _ => words,
        };

    /// <summary>True if the flags turn optimisation off, as a debugger does with -gcflags "all=-N -l".</summary>
    public static bool AreDebuggers(List<string> words) =>
        ValuesOf("gcflags", words).Any(value => value.Split(' ', '\t', '=', '"', '\'').Contains("-N"));

    public static bool LinkExternally(List<string> words) =>
        ValuesOf("ldflags", words).Any(value => value.Contains("external", StringComparison.Ordinal));

    private static IEnumerable<string> ValuesOf(string flag, List<string> words)
    {
        for (var at = 0; at < words.Count; at++)
        {
            if (!words[at].Contains(flag, StringComparison.Ordinal) || NameOf(words[at]) != flag)
                continue;
            if (words[at].Split('=', 2) is [_, var value])
                yield return value;
            else if (at + 1 < words.Count)
                yield return words[at + 1];
        }
    }
}
