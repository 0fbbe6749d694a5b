using System.Text.Json.Nodes;
using GoShim.Core.Editing;
using GoShim.Core.Places;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;
using static GoShim.Core.GoShimException;

namespace GoShim.Shim.Commands.Toolchains;

internal static class UpgradeCommand
{
    private static readonly Flag Pin = new(
        "pin",
        "Also edit each pin, `toolchain` line, Dockerfile and CI file that names an older patch"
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
        var inventory = Inventory.OfWorkingFolder(call.Project);
        var planned = upgrader.Plan(inventory, raisePin: call.Has(Pin), call.Batch);
        var places = call.Parts.PlaceUpgrader.Plan(inventory, mayEdit: call.Has(Pin), planned);
        var moves = planned;
        if (!dryRun)
        {
            moves = upgrader.Apply(planned, call.Batch);
            places = call.Parts.PlaceUpgrader.Apply(places, inventory, planned, made: moves);
        }
        foreach (var file in places.Errors.DistinctBy(file => file.Error.Message))
            call.Batch.Fail(file.Error);
        if (moves.Count > 0 && !dryRun)
            call.Terminal.Notice("the older toolchains are kept; `goshim gc` removes them once they are unused");
        List<Upgrade> upgrades = [.. moves, .. places.Moves, .. call.Parts.SourceBuilds.Upgrade(dryRun, call.Batch)];
        UpgradeEdits.ReportStuck(call.Terminal, places.Stuck);

        // The upgrade must not fail over what it only reports, as when a variable holds an invalid toolchain name.
        var remainder = call.Batch.HasFailed ? null : IgnoringErrors(() => upgrader.RemainderAfter(moves));
        var left = remainder?.LeftBehind;
        if (left is not null)
            call.Terminal.Notice($"left {left.Place} at {left.Advice.Release}: {left.Why}\n    {left.Advice}");
        var ofProject = moves.Find(move => move is ProjectMove { Module.Module.Name: "." });
        var refusal = dryRun && ofProject is not null ? null : remainder?.Refusal;
        if (refusal is not null)
            call.Terminal.Warn(refusal.Message, refusal.Hint);
        var others = IgnoringErrors(() => call.Parts.ModuleSurvey.OthersIn(call.Project, ofProject?.To)) ?? [];
        others.RemoveAll(other => call.Has(Pin) && inventory.Files.Exists(file => file.Folder == other.Module.Folder));
        call.Terminal.ReportNotCovered(others, "goshim upgrade --recursive --pin", call.Project.Root);
        var isUpToDate =
            upgrades.Count + places.Stuck.Count + others.Count == 0
            && left is null
            && refusal is null
            && !call.Batch.HasFailed;
        var scope = call.Project.Root == call.Project.Start ? "" : ", at and below this folder";
        return call.Report(
            upgrades,
            all => ToJson(all, left, places.Stuck, dryRun),
            all => isUpToDate ? $"everything is up to date{scope}\n" : ToText(all, dryRun)
        );
    }

    private static JsonArray ToJson(List<Upgrade> upgrades, LeftBehind? left, List<StuckPlace> stuck, bool dryRun)
    {
        var json = JsonWriting.Array(upgrades, upgrade => ToJson(upgrade, dryRun));
        if (left is not null)
            json.Add((JsonNode)StayToJson(left.Place, left.Advice.Release.Name, left.Why).With(left.Advice));
        foreach (var place in stuck)
            json.Add((JsonNode)StayToJson($"{place.Place}", place.From, place.Why).With(advice: null));
        return json;
    }

    private static JsonObject StayToJson(string place, string release, string why)
    {
        var json = ToJson(new Upgrade(place, release, release), dryRun: true);
        json["left_behind"] = why;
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
        var moves = UpgradeEdits.MovesToText(upgrades, dryRun);
        return dryRun
            ? moves + UpgradeEdits.ToText(upgrades.Where(upgrade => upgrade.Edit is not null), path => path)
            : moves;
    }
}
