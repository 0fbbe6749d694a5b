using System.Text.Json.Nodes;
using GoShim.Core.Editing;
using GoShim.Core.Places;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

/// <summary>`goshim upgrade --recursive`.</summary>
internal static class RecursiveUpgradeCommand
{
    public static int Run(Invocation call, bool raisePin, bool dryRun)
    {
        var top = call.Project.Start;
        var inventory = Inventory.OfAllBelow(top);
        var projects = call.Parts.RecursiveUpgrader.Plan(inventory, raisePin, call.Batch);
        var planned = MovesOf(projects);
        var places = call.Parts.PlaceUpgrader.Plan(inventory, mayEdit: raisePin, planned);
        if (!dryRun)
        {
            projects = call.Parts.RecursiveUpgrader.Apply(projects);
            places = call.Parts.PlaceUpgrader.Apply(places, inventory, planned, made: MovesOf(projects));
        }
        projects.AddRange(RecursiveUpgrader.RowsOf(places));
        foreach (var line in ProjectOutput.Grouped(inventory.Omissions, top))
            call.Terminal.Notice($"not covered: {line}");
        var outcome = call.ReportList(projects, project => ToJson(project, dryRun), all => ToText(all, top, dryRun));
        return projects.Exists(project => project.Outcome == UpgradeOutcome.Failed) ? ExitCode.Failed : outcome;
    }

    private static List<Move> MovesOf(List<ProjectUpgrade> projects) =>
        [.. projects.Select(project => project.Move).OfType<Move>()];

    private static string ToText(List<ProjectUpgrade> projects, string top, bool dryRun)
    {
        var moves = projects.Select(project => project.Move).OfType<Upgrade>();
        var edits = dryRun ? UpgradeEdits.ToText(moves, path => ProjectOutput.Below(top, path)) : "";
        var table = Table.Of(projects.OrderBy(project => project.Outcome), project => ToRow(project, top, dryRun));
        return edits == "" ? table : $"{edits}\n{table}";
    }

    private static string[] ToRow(ProjectUpgrade project, string top, bool dryRun)
    {
        var outcome = project.Outcome switch
        {
            UpgradeOutcome.Moved => dryRun ? "would move" : "moved",
            UpgradeOutcome.AlreadyNewest => "newest",
            UpgradeOutcome.NotMoved => "not moved",
            _ => "error",
        };
        var versions = project.Move is { } move ? $"{move.From} -> {move.To}" : project.From ?? "-";
        var modules = project.Modules.Count > 1 ? $" ({project.Modules.Count} modules)" : "";
        return [outcome, ProjectOutput.Below(top, project.Place) + modules, versions, project.Why ?? ""];
    }

    private static JsonObject ToJson(ProjectUpgrade project, bool dryRun) =>
        new JsonObject
        {
            ["what"] = project.Place,
            ["modules"] = JsonWriting.Array(project.Modules),
            ["from"] = project.From,
            ["to"] = project.Move?.To ?? project.From,
            ["done"] = project.Move is not null && !dryRun,
            ["outcome"] = project.Outcome switch
            {
                UpgradeOutcome.Moved => "moved",
                UpgradeOutcome.AlreadyNewest => "newest",
                UpgradeOutcome.NotMoved => "not_moved",
                _ => "error",
            },
            ["why"] = project.Why,
            ["edit"] = UpgradeEdits.ToJson(project.Move),
            ["lock"] = project.Move?.Lock,
        }.With(project.Advice);
}
