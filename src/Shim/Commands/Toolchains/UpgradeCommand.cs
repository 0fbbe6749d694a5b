using System.Text.Json.Nodes;
using GoShim.Core.Managing;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class UpgradeCommand
{
    private static readonly Flag Pin = new(
        "pin",
        "Also raise an exact pin in go-toolchain.toml to its series' newest patch"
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
        return call.ReportList(
            upgrades,
            upgrade => ToJson(upgrade, dryRun),
            all => ToText(all, dryRun, call.Batch.HasFailed)
        );
    }

    private static JsonObject ToJson(Upgrade upgrade, bool dryRun) =>
        new()
        {
            ["what"] = upgrade.What,
            ["from"] = upgrade.From,
            ["to"] = upgrade.To,
            ["done"] = !dryRun,
        };

    private static string ToText(List<Upgrade> upgrades, bool dryRun, bool someFailed)
    {
        if (upgrades.Count == 0 && !someFailed)
            return "everything is up to date\n";
        var verb = dryRun ? "would move" : "moved";
        return Table.Lines(upgrades.Select(upgrade => $"{verb} {upgrade.What} from {upgrade.From} to {upgrade.To}"));
    }
}
