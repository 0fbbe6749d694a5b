using System.Text.Json.Nodes;
using GoShim.Core.Editing;
using GoShim.Core.Text;

namespace GoShim.Shim.Output;

/// <summary>Shows how upgrades and pins change a project's files. A lock file's hashes are left out.</summary>
internal static class UpgradeEdits
{
    public static string ToText(IEnumerable<Upgrade> upgrades, Func<string, string> showPath) =>
        Table.Lines(upgrades.SelectMany(upgrade => LinesOf(upgrade, showPath)));

    public static string ToText(IEnumerable<TextChange> changes) =>
        Table.Lines(changes.SelectMany(change => LinesOf(change, change.Path)));

    public static string MovesToText(IEnumerable<Upgrade> moves, bool dryRun) =>
        Table.Lines(
            moves.Select(move => $"{(dryRun ? "would move" : "moved")} {move.What} from {move.From} to {move.To}")
        );

    public static void ReportStuck(Terminal terminal, List<StuckPlace> places) =>
        places.ForEach(stuck => terminal.Notice($"left {stuck.Place} at {stuck.From}: {stuck.Why}"));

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

    private static List<string> LinesOf(TextChange change, string path) =>
        [
            $"{path}:{change.Line}",
            .. change.Removed.Select(line => $"  - {line}".TrimEnd()),
            .. change.Added.Select(line => $"  + {line}".TrimEnd()),
        ];

    private static List<string> LinesOf(Upgrade upgrade, Func<string, string> showPath)
    {
        var lines = upgrade.Edit is { } edit ? LinesOf(edit, showPath(edit.Path)) : [];
        if (upgrade.Lock is { } path)
            lines.AddRange([showPath(path), $"  - {upgrade.From} and its hashes", $"  + {upgrade.To} and its hashes"]);
        return lines;
    }
}
