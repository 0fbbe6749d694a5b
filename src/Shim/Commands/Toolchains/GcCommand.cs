using System.Globalization;
using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Store;
using GoShim.Core.Upkeep;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class GcCommand
{
    private static readonly Flag UnusedFor = new(
        "unused-for",
        "Remove only what has been unused for this long, as in 12h, 30d or 8w (default: 30d)",
        "TIME"
    );

    public static CommandSpec Spec =>
        new(
            "gc",
            "",
            "Remove unused toolchains, tools and downloads, and deduplicate the files of the other toolchains",
            "gc --unused-for 90d --dry-run",
            Run
        )
        {
            Flags = [UnusedFor, Flag.DryRun, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var cutoff = new UnusedCutoff(ParseTime(call, call.Value(UnusedFor) ?? "30d"));
        var dryRun = call.Has(Flag.DryRun);
        List<Garbage> garbage =
        [
            .. call.Parts.Collector.Collect(cutoff, dryRun),
            .. call.Parts.BuildStore.Collect(dryRun),
            .. call.Parts.ToolUpkeep.Collect(cutoff, dryRun),
        ];
        var shared = dryRun ? 0 : call.Parts.Deduplicator.Share();
        if (shared > 0)
            call.Terminal.Notice($"shared {Wording.Size(shared)} of files that toolchains have in common");
        return call.ReportList(garbage, item => ToJson(item, dryRun), items => ToText(items, dryRun));
    }

    private static JsonObject ToJson(Garbage item, bool dryRun) =>
        new()
        {
            ["kind"] = item.Kind,
            ["name"] = item.Name,
            ["size"] = item.Size,
            ["frees"] = item.Freed,
            ["removed"] = !dryRun,
        };

    private static string ToText(List<Garbage> garbage, bool dryRun)
    {
        if (garbage.Count == 0)
            return "nothing to remove\n";
        var verb = dryRun ? "would remove" : "removed";
        return Table.Lines(garbage.Select(item => $"{verb} {item.Kind} {item.Name} ({SizeOf(item)})"));
    }

    private static string SizeOf(Garbage item)
    {
        var size = Wording.Size(item.Size);
        var freed = Wording.Size(item.Freed);
        return freed == size ? size : $"{size}, which frees {freed}";
    }

    private static TimeSpan ParseTime(Invocation call, string text)
    {
        var seconds = text switch
        {
            [.., 's'] => 1,
            [.., 'm'] => 60,
            [.., 'h'] => 3600,
            [.., 'd'] => 86_400,
            [.., 'w'] => 604_800,
            _ => 0L,
        };
        if (text == "0")
            return TimeSpan.Zero;
        if (seconds > 0 && int.TryParse(text[..^1], NumberStyles.None, null, out var count) && count <= 1_000_000)
            return TimeSpan.FromSeconds(count * seconds);
        throw call.Misuse(
            $"{Wording.Quote(text)} is not a length of time",
            "write a whole number and a unit, as in 30d or 8w"
        );
    }
}
