using System.Text.Json.Nodes;
using GoShim.Core.Editing;
using GoShim.Core.Text;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

/// <summary>Shows how upgrades change a project's files. A lock file's hashes are left out.</summary>
internal static class UpgradeEdits
{
    public static string ToText(IEnumerable<Upgrade> upgrades, Func<string, string> showPath) =>
        Table.Lines(upgrades.SelectMany(upgrade => LinesOf(upgrade, showPath)));

    public static JsonObject? ToJson(Upgrade? upgrade) =>
        upgrade?.Edit is { } edit
            ? new()
            {
                ["file"] = edit.Path,
                ["line"] = edit.Line,
                ["removed"] = JsonWriting.Array(edit.Removed),
                ["added"] = JsonWriting.Array(edit.Added),
            }
            : null;

    private static List<string> LinesOf(Upgrade upgrade, Func<string, string> showPath)
    {
        List<string> lines = [];
        if (upgrade.Edit is { } edit)
        {
            lines.Add($"{showPath(edit.Path)}:{edit.Line}");
            lines.AddRange(edit.Removed.Select(line => $"  - {line}".TrimEnd()));
            lines.AddRange(edit.Added.Select(line => $"  + {line}".TrimEnd()));
        }
        if (upgrade.Lock is { } path)
            lines.AddRange([showPath(path), $"  - {upgrade.From} and its hashes", $"  + {upgrade.To} and its hashes"]);
        return lines;
    }
}
