using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>What the words of a `go get`, `go mod` or `go work` say about the Go that can run them.</summary>
internal static class ModuleCommands
{
    /// <summary>True if it can change a go or toolchain line, or starts a file of its own.</summary>
    public static bool Mends(List<string> words) =>
        words switch
        {
            ["mod" or "work", "edit" or "init", ..] => true,
            ["mod", "tidy", ..] => ValueOf("go", words) is not null,
            ["get", ..] => words.Exists(word => word.Split('@') is ["go" or "toolchain", _]),
            _ => false,
        };

    /// <summary>The most that any of its words takes; null if any Go knows them all.</summary>
    public static Requirement? RequirementOf(List<string> words)
    {
        List<Requirement> found = [];
        // Unlike `go get`, tidy does not switch for a version that it is to write, or to be compatible with.
        string[] versionFlags = words is ["mod", "tidy", ..] ? ["go", "compat"] : [];
        foreach (var flag in versionFlags)
        {
            if (GoVersion.TryParse(ValueOf(flag, words)) is { } target)
                found.Add(new($"-{flag}={target}", target));
        }
        if (words is ["work", "vendor", ..])
            found.Add(new("`go work vendor`", GoVersion.Parse("1.22")));
        foreach (var flag in words.Select(FlagOf))
        {
            if (FirstSeriesWith(flag) is { } series)
                found.Add(new($"-{flag}", GoVersion.Parse(series)));
        }
        return found.MaxBy(requirement => requirement.Version);
    }

    private static string? FirstSeriesWith(string? flag) =>
        flag switch
        {
            "diff" or "godebug" or "dropgodebug" => "1.23",
            "tool" or "droptool" => "1.24",
            "ignore" or "dropignore" => "1.25",
            _ => null,
        };

    /// <summary>The name in -name, --name or -name=value.</summary>
    private static string? FlagOf(string word) => word.StartsWith('-') ? word.TrimStart('-').Split('=')[0] : null;

    private static string? ValueOf(string flag, List<string> words)
    {
        var at = words.FindLastIndex(word => FlagOf(word) == flag);
        if (at < 0)
            return null;
        return words[at].Split('=', 2) is [_, var value] ? value : words.ElementAtOrDefault(at + 1);
    }
}
