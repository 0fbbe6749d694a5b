namespace GoShim.Core.Selection;

/// <summary>The flags of `go`, as they stand among its words or in GOFLAGS.</summary>
internal static class GoFlags
{
    // The build flags that take a value as the next word. Any other flag stands alone, or has its value after "=".
    private const string WithValue =
        " C p asmflags buildmode compiler covermode coverpkg exec gccgoflags gcflags installsuffix ldflags mod modfile"
        + " o overlay pgo pkgdir tags toolexec debug-actiongraph debug-runtime-trace debug-trace ";

    /// <summary>The name in -name, --name or -name=value; null for a word that is no flag.</summary>
    public static string? NameOf(string word) => word.StartsWith('-') ? word.TrimStart('-').Split('=')[0] : null;

    /// <summary>The last one counts.</summary>
    public static string? ValueOf(string flag, List<string> words) => ValuesOf(flag, words).LastOrDefault();

    /// <summary>Where the first word after the command's flags is, or the end.</summary>
    public static int FirstOperand(List<string> words)
    {
        var at = 1;
        while (at < words.Count && words[at].StartsWith('-'))
            at += WithValue.Contains($" {words[at].TrimStart('-')} ", StringComparison.Ordinal) ? 2 : 1;
        return Math.Min(at, words.Count);
    }

    /// <summary>The words that `go` itself reads, without those that it hands to a program.</summary>
    public static List<string> OwnWords(List<string> words) =>
        words switch
        {
            ["run" or "tool", ..] => words[..FirstOperand(words)],
            ["test", ..] => [.. words.TakeWhile(word => word is not ("-args" or "--args" or "--"))],
            _ => words,
        };

    /// <summary>A debugger turns optimisation off, as in -gcflags "all=-N -l".</summary>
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
