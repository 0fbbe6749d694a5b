using System.Text.Json.Nodes;
using GoShim.Core.Editing;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;
using static GoShim.Core.GoShimException;

namespace GoShim.Shim.Commands.Toolchains;

internal static class UpgradeCommand
{
    private static readonly Flag Pin = new(
        "pin",
        "Also edit a pin or a `toolchain` line that names an exact release, to take the newest patch"
    );

    public static CommandSpec Spec =>
        new(
            "upgrade",
            "",
            "Install the newest patch of each Go that you have, and update this project's lock file",
            "upgrade --dry-run",
            Run
        )
        {
            Flags = [Flag.DryRun, Pin, Flag.Recursive, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var dryRun = call.Has(Flag.DryRun);
        if (!dryRun)
            call.Parts.ProjectEditor.FinishKilledEdit(call.Project.Start);
        if (call.Has(Flag.Recursive))
            return RecursiveUpgradeCommand.Run(call, raisePin: call.Has(Pin), dryRun);
        var upgrader = call.Parts.Upgrader;
        var moves = upgrader.Plan(call.Project, raisePin: call.Has(Pin), call.Batch);
        if (!dryRun)
            moves = upgrader.Apply(moves, call.Batch);
        if (moves.Count > 0 && !dryRun)
            call.Terminal.Notice("the older toolchains are kept; `goshim gc` removes them once they are unused");
        List<Upgrade> upgrades = [.. moves, .. call.Parts.SourceBuilds.Upgrade(dryRun, call.Batch)];

        // The upgrade must not fail over what it only reports, as when a variable holds an invalid toolchain name.
        var remainder = call.Batch.HasFailed ? null : IgnoringErrors(() => upgrader.RemainderAfter(moves));
        var left = remainder?.LeftBehind;
        if (left is not null)
            call.Terminal.Notice($"left {left.Place} at {left.Advice.Release}: {left.Why}\n    {left.Advice}");
        var ofProject = moves.Find(move => move is ProjectMove);
        var refusal = dryRun && ofProject is not null ? null : remainder?.Refusal;
        if (refusal is not null)
            call.Terminal.Warn(refusal.Message, refusal.Hint);
        var others = IgnoringErrors(() => call.Parts.ModuleSurvey.OthersIn(call.Project, ofProject?.To)) ?? [];
        if (others.Count > 0)
            call.Terminal.ReportNotCovered(others, "goshim upgrade --recursive --pin", call.Project.Root);
        var isUpToDate =
            upgrades.Count == 0 && left is null && refusal is null && others.Count == 0 && !call.Batch.HasFailed;
        return call.Report(
            upgrades,
            all => ToJson(all, left, dryRun),
            all => isUpToDate ? "everything is up to date\n" : ToText(all, dryRun)
        );
    }

    private static JsonArray ToJson(List<Upgrade> upgrades, LeftBehind? left, bool dryRun)
    {
        var json = JsonWriting.Array(upgrades, upgrade => ToJson(upgrade, dryRun));
        if (left is not { Advice: var advice })
            return json;
        var stay = ToJson(new Upgrade(left.Place, advice.Release.Name, advice.Release.Name), dryRun: true);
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
            ["edit"] = UpgradeEdits.ToJson(upgrade),
            ["lock"] = upgrade.Lock,
        };

    private static string ToText(List<Upgrade> upgrades, bool dryRun)
    {
        var verb = dryRun ? "would move" : "moved";
        var moves = Table.Lines(
            upgrades.Select(upgrade => $"{verb} {upgrade.What} from {upgrade.From} to {upgrade.To}")
        );
        return dryRun
            ? moves + UpgradeEdits.ToText(upgrades.Where(upgrade => upgrade.Edit is not null), path => path)
            : moves;
    }
}
