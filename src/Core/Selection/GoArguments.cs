using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// The little that the arguments of `go` say about which toolchain runs. They are read, never changed.
/// </summary>
public sealed record GoArguments
{
    // The build flags that take a value as the next word. Any other flag stands alone, or has its value after "=".
    private const string FlagsWithValue =
        " C p asmflags buildmode compiler covermode coverpkg exec gccgoflags gcflags installsuffix ldflags mod modfile"
        + " o overlay pgo pkgdir tags toolexec debug-actiongraph debug-runtime-trace debug-trace ";

    public static GoArguments None => new();

    /// <summary>What `go +REQUEST` has.</summary>
    public static GoArguments Asking(Request request) => new() { Request = $"{request}" };

    /// <summary>The REQUEST of a first argument +REQUEST, which the real program does not see.</summary>
    public string? Request { get; private init; }

    /// <summary>The folder that -C names.</summary>
    public string? Folder { get; private init; }

    /// <summary>True for `go install pkg@version` and `go run pkg@version`.</summary>
    public bool BuildsRemotePackage { get; private init; }

    /// <summary>True for a `go env` that reads or writes GOTOOLCHAIN by name.</summary>
    public bool NamesGoToolchain { get; private init; }

    public bool WritesGoToolchain { get; private init; }

    /// <summary>True for the forms of those on which Go itself never switches.</summary>
    public bool NeverSwitches { get; private init; }

    public static GoArguments Parse(string tool, ReadOnlySpan<string> arguments)
    {
        var request = arguments is [['+', .. var text], ..] ? text : null;
        if (tool != "go")
            return new() { Request = request };

        List<string> words = [.. arguments[(request is null ? 0 : 1)..]];
        var folder = TakeFolder(words);
        var namesGoToolchain = words is ["env", ..] && words.Exists(IsAboutGoToolchain);
        var writes = words.Exists(word => word is "-w" or "-u" or "--w" or "--u");
        return new()
        {
            Request = request,
            Folder = folder,
            BuildsRemotePackage = words is ["install" or "run", ..] && IsRemotePackage(FirstOperand(words)),
            NamesGoToolchain = namesGoToolchain,
            WritesGoToolchain = namesGoToolchain && writes,
            NeverSwitches = namesGoToolchain && words is [_, GoToolchainSetting.Variable] or [_, "-w", _],
        };
    }

    private static bool IsAboutGoToolchain(string word) => word.Split('=')[0] == GoToolchainSetting.Variable;

    private static bool IsRemotePackage(string? operand)
    {
        if (operand is null || !operand.Contains('@'))
            return false;
        var isPath = operand[0] is '.' or '/' || Path.IsPathRooted(operand);
        return !isPath && !operand.EndsWith(".go", StringComparison.Ordinal);
    }

    /// <summary>-C counts only as the first word after the command words so far.</summary>
    private static string? TakeFolder(List<string> words)
    {
        var at = 0;
        if (words is [[not '-', ..], ..])
            at = words is ["mod" or "work", [not '-', ..], ..] ? 2 : 1;
        if (at >= words.Count)
            return null;
        var (folder, length) = words[at].Split('=', 2) switch
        {
            ["-C" or "--C", var value] => (value, 1),
            ["-C" or "--C"] when at + 1 < words.Count => (words[at + 1], 2),
            _ => (null, 0),
        };
        words.RemoveRange(at, length);
        return folder is "" ? null : folder;
    }

    private static string? FirstOperand(List<string> words)
    {
        for (var at = 1; at < words.Count; at++)
        {
            if (words[at] is not ['-', ..])
                return words[at];
            if (FlagsWithValue.Contains($" {words[at].TrimStart('-')} ", StringComparison.Ordinal))
                at++;
        }
        return null;
    }
}
