using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Formats;

/// <summary>The part of go-toolchain.toml that a launch reads.</summary>
public static class ProjectFile
{
    public const string Name = "go-toolchain.toml";
    public const int Format = 1;
    internal const string ToolchainTable = "toolchain";
    private static readonly string[] AutomationTables = ["tools", "tasks", "release"];

    public static TomlValue? VersionOf(TomlValue root)
    {
        var table = root[ToolchainTable]?.AsTable();
        var version = table?["version"];
        var channel = table?["channel"];
        if (version is not null && channel is not null && version.Raw != channel.Raw)
            throw channel.Error("`version` and `channel` mean the same, and disagree", "keep one of them");
        return version ?? channel;
    }

    /// <summary>
    /// The keys that the file uses for the pin: `version`, `channel` or both. The default is `version`.
    /// </summary>
    internal static string[] VersionKeys(TomlValue root)
    {
        string[] spellings = ["version", "channel"];
        var present = Array.FindAll(spellings, key => root[ToolchainTable]?[key] is not null);
        return present.Length > 0 ? present : ["version"];
    }

    /// <summary>
    /// Parses the file. A mistake among the tools and tasks, even in their syntax, does not stop `go`.
    /// </summary>
    internal static TomlValue ParseForLaunch(TextFile file, string path, IReporter reporter)
    {
        TomlValue root;
        try
        {
            root = TomlReader.Parse(file, path);
        }
        catch (GoShimException)
        {
            root = TomlReader.Parse(file with { Text = WithoutAutomation(file.Text) }, path);
        }
        root.RequireFormat(Format);
        if ((root["version"] ?? root["channel"]) is { } stray && root[ToolchainTable] is null)
            throw stray.Error($"`{stray.Key}` is outside any table", "put the line [toolchain] above it");
        if (VersionOf(root) is null)
            RequireNoStrayPin(root);
        root.WarnOfUnknownKeys(reporter, ["toolchain", .. AutomationTables, "format"]);
        root[ToolchainTable]?.WarnOfUnknownKeys(reporter, "version", "channel");
        return root;
    }

    /// <summary>A pin under a wrong key, or in a misspelt table, must not let another Go run.</summary>
    private static void RequireNoStrayPin(TomlValue root)
    {
        var tables = root.Members.Where(table =>
            table.Key == ToolchainTable
            || (!AutomationTables.Contains(table.Key) && Wording.DidYouMean(table.Key, [ToolchainTable]) is not null)
        );
        foreach (var value in tables.SelectMany(table => table.Value.Members.Values))
        {
            if (value.Kind != TomlKind.Table && Request.TryParse(value.Raw) is { IsForeign: false })
                throw value.Error(
                    $"unknown key `{value.Key}`, so this file pins no Go",
                    "a pin is `version`, below [toolchain]"
                );
        }
    }

    /// <summary>
    /// Replaces each line of the tools, tasks and release tables with an empty line, so the other lines keep their
    /// numbers.
    /// </summary>
    private static string WithoutAutomation(string text)
    {
        var lines = text.Split('\n');
        var skipping = false;
        for (var index = 0; index < lines.Length; index++)
        {
            if (lines[index].TrimStart() is ['[', .. var header])
            {
                var table = header.TrimStart('[', ' ', '\t', '"', '\'').Split('.', ']', ' ', '"', '\'')[0];
                // Only [toolchain], or a misspelling of it, ends the skipped part. Any other line that starts with a
                // bracket may belong to a malformed array.
                skipping =
                    AutomationTables.Contains(table) || (skipping && Wording.DidYouMean(table, ["toolchain"]) is null);
            }
            if (skipping)
                lines[index] = "";
        }
        return string.Join('\n', lines);
    }
}
