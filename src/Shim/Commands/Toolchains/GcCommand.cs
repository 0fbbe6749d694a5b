using System.Globalization;
using System.Text.Json.Nodes;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Installing;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class GcCommand
{
    private static readonly Flag UnusedFor = new(
        "unused-for",
        "How long unused, in s, m, h, d or w (default: 30d)",
        "TIME"
    );

    public static CommandSpec Spec =>
        new(
            "gc",
            "",
            "Remove toolchains and tools that are no longer used, and stale downloads",
            "gc --unused-for 90d --dry-run",
            Run
        )
        {
            Flags = [UnusedFor, Flag.DryRun, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var collector = new Collector(
            call.Engine,
            ParseTime(call, call.Value(UnusedFor) ?? "30d"),
            call.Has(Flag.DryRun)
        );
        List<Garbage> garbage = [.. collector.Collect(), .. new ToolCache(call.Engine).Collect(collector)];
        call.Report(() => Json.Array(garbage, item => new JsonObject
                {
                    ["kind"] = item.Kind,
                    ["name"] = item.Name,
                    ["size"] = item.Size,
                    ["removed"] = !collector.IsDryRun,
                }), () => garbage.Count == 0 ? "nothing to remove\n" : Table.Lines(garbage.Select(item => $"{(collector.IsDryRun ? "would remove" : "removed")} {item.Kind} {item.Name} ({Wording.Size(item.Size)})")));
        return ExitCode.Done;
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
        return text == "0" ? TimeSpan.Zero
            : seconds > 0 && int.TryParse(text[..^1], NumberStyles.None, null, out var count) && count <= 1_000_000
                ? TimeSpan.FromSeconds(count * seconds)
            : throw call.Misuse(
                $"{Wording.Quote(text)} is not a length of time",
                "write a whole number and a unit, as in 30d or 8w"
            );
    }
}
