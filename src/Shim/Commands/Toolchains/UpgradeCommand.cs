using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Managing;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class UpgradeCommand
{
    private static readonly Flag Pin = new(
        "pin",
        "Also raise an exact pin in go-toolchain.toml, or a toolchain line, to its series' newest patch"
    );

    public static CommandSpec Spec =>
        new(
            "upgrade",
            "",
            "Move stable, the installed series, built branches and this project's lock forward",
            "upgrade --dry-run",
            Run
        )
        {
            Flags = [Flag.DryRun, Pin, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var dryRun = call.Has(Flag.DryRun);
        var upgrades = call.Parts.Upgrader.Run(raisePin: call.Has(Pin), dryRun, call.Batch);
        if (upgrades.Count > 0 && !dryRun)
            call.Terminal.Notice("the older toolchains are kept; `goshim gc` removes them once they are unused");
        upgrades.AddRange(call.Parts.SourceBuilds.Upgrade(dryRun, call.Batch));
        var left = call.Batch.HasFailed ? null : LeftBehindOrNone(call, upgrades);
        if (left is not null)
            call.Terminal.Notice($"left {left.Place} at {left.Advice.Release}: {left.Why}\n    {left.Advice}");
        var isUpToDate = upgrades.Count == 0 && left is null && !call.Batch.HasFailed;
        return call.Report(
            upgrades,
            all => ToJson(all, left, dryRun),
            all => isUpToDate ? "everything is up to date\n" : ToText(all, dryRun)
        );
    }

    /// <summary>
    /// Ignores errors, so that an upgrade does not fail because a variable holds an invalid toolchain name.
    /// </summary>
    private static LeftBehind? LeftBehindOrNone(Invocation call, List<Upgrade> upgrades)
    {
        try
        {
            return call.Parts.Upgrader.LeftBehind(upgrades);
        }
        catch (GoShimException)
        {
            return null;
        }
    }

    private static JsonArray ToJson(List<Upgrade> upgrades, LeftBehind? left, bool dryRun)
    {
        var json = JsonWriting.Array(upgrades, upgrade => ToJson(upgrade, dryRun));
        if (left is not { Advice: var advice })
            return json;
        var stay = ToJson(new Upgrade(left.Place, advice.Release, advice.Release), dryRun: true);
        stay["left_behind"] = left.Why;
        json.Add((JsonNode)stay.With(advice));
        return json;
    }

    private static JsonObject ToJson(Upgrade upgrade, bool dryRun) =>
        new()
        {
            ["what"] = upgrade.What,
            ["from"] = upgrade.From,
            ["to"] = upgrade.To,
            ["done"] = !dryRun,
        };

    private static string ToText(List<Upgrade> upgrades, bool dryRun)
    {
        var verb = dryRun ? "would move" : "moved";
        return Table.Lines(upgrades.Select(upgrade => $"{verb} {upgrade.What} from {upgrade.From} to {upgrade.To}"));
    }
}
