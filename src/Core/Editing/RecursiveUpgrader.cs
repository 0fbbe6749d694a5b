using GoShim.Core.Files;
using GoShim.Core.Places;
using GoShim.Core.Processes;
using GoShim.Core.Reports;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;

namespace GoShim.Core.Editing;

public enum UpgradeOutcome
{
    Moved,
    AlreadyNewest,
    NotMoved,
    Failed,
}

/// <summary>What `upgrade --recursive` did for the modules that get their toolchain from one place.</summary>
/// <param name="Place">
/// The file and line that decides, or the default. After an error it may be the module's folder.
/// </param>
/// <param name="From">The toolchain before the upgrade; null if that is not known.</param>
public sealed record ProjectUpgrade(string Place, IReadOnlyList<string> Modules, string? From, UpgradeOutcome Outcome)
{
    public Upgrade? Move { get; init; }

    /// <summary>Why the project did not move, or what it still lacks, with the command that helps.</summary>
    public string? Why { get; init; }

    public Advice? Advice { get; init; }
}

/// <summary>
/// `goshim upgrade --recursive`: moves each project below a folder to the newest release that it can take.
/// </summary>
public sealed class RecursiveUpgrader(
    ModuleSurvey survey,
    MovePlanner planner,
    MoveApplier applier,
    Catalog catalog,
    Advisor advisor
)
{
    private const string OnlyOnThisMachine =
        "only on this machine; to move everyone, run `goshim lock` there and commit the lock file";

    public List<ProjectUpgrade> Plan(Inventory inventory, bool raisePin, Batch batch)
    {
        catalog.BypassCache();
        var byPlace = survey
            .WithOtherProjects(survey.Of(inventory), inventory)
            .Select(survey.Resolved)
            .GroupBy(PlaceOf);
        var rows = byPlace.Select(modules => Plan(inventory.Top, [.. modules], raisePin)).ToList();
        batch.Try(catalog.RequireWholeList);
        return rows;
    }

    /// <summary>The rows of the places that do not select a Go.</summary>
    public static IEnumerable<ProjectUpgrade> RowsOf(PlacePlan plan) =>
        [
            .. plan.Moves.Select(move => new ProjectUpgrade(move.What, [], move.From, UpgradeOutcome.Moved)
            {
                Move = move,
            }),
            .. plan.Stuck.Select(stuck => new ProjectUpgrade($"{stuck.Place}", [], stuck.From, UpgradeOutcome.NotMoved)
            {
                Why = stuck.Why,
            }),
            .. plan.Errors.Select(file => new ProjectUpgrade(file.Path, [], From: null, UpgradeOutcome.Failed)
            {
                Why = file.Error.WithHint,
            }),
        ];

    public List<ProjectUpgrade> Apply(List<ProjectUpgrade> rows) =>
        rows.ConvertAll(row => row.Move is Move move ? Try(row, () => Applied(row, applier.Apply(move))) : row);

    private static ProjectUpgrade Applied(ProjectUpgrade row, Move? made)
    {
        if (made is not null)
            return row with { From = made.From, Move = made };
        return row with
        {
            Outcome = UpgradeOutcome.NotMoved,
            Move = null,
            Why = "it was edited while this command ran",
        };
    }

    private static ProjectUpgrade Try(ProjectUpgrade row, Func<ProjectUpgrade> step)
    {
        Interruption.ThrowIfReceived();
        var failed = new ProjectUpgrade(row.Place, row.Modules, row.From, UpgradeOutcome.Failed);
        return GoShimException.Catching(step, error => failed with { Why = error.WithHint });
    }

    private static string PlaceOf(SurveyedModule module) =>
        module.Error is null ? $"{module.Choice!.Reason}" : module.Module.Folder;

    /// <summary>
    /// True if a file decides that is neither below the top nor in a module's repository, such as ~/.tool-versions.
    /// </summary>
    private static bool IsDecidedOutside(SurveyedModule module, string top)
    {
        var decider = module.Choice!.Reason;
        var isOfNoRepository = module.Module.IsWorkspace || decider.Step == SelectionStep.OuterPinFile;
        return isOfNoRepository && decider.File is { } file && !Paths.IsWithin(file, top);
    }

    /// <param name="modules">They all get their toolchain from one place.</param>
    private ProjectUpgrade Plan(string top, List<SurveyedModule> modules, bool raisePin)
    {
        var first = modules[0];
        var names = modules.ConvertAll(module => module.Module.Name);
        var stays = new ProjectUpgrade(PlaceOf(first), names, first.Resolution?.Name, UpgradeOutcome.NotMoved);
        return Try(stays, () =>
        {
            var current = first.Resolution ?? throw first.Error!;
            var mayEdit = !IsDecidedOutside(first, top);
            Move? move = mayEdit ? planner.ForProject(first, raisePin) : null;
            if (move is null && current is { Lock: null, Release: { } from, Choice.Request.IsForeign: false })
                move = planner.ForRequest(current.Choice.Request, from, current.Choice.Reason);
            return move is null ? Unmoved(stays, first, mayEdit) : Moved(stays, first, move);
        });
    }

    private ProjectUpgrade Moved(ProjectUpgrade row, SurveyedModule module, Move move)
    {
        var advice = advisor.On(move.New, module.Choice);
        var changesNoFile = module.Choice!.Declaration is not null && move is RequestMove;
        return row with
        {
            Outcome = UpgradeOutcome.Moved,
            From = move.From,
            Move = move,
            Advice = advice,
            Why = advice?.ToString() ?? (changesNoFile ? OnlyOnThisMachine : null),
        };
    }

    private ProjectUpgrade Unmoved(ProjectUpgrade stays, SurveyedModule module, bool mayEdit)
    {
        if (module.Resolution!.Release is not { } release)
            return stays with { Why = "goshim did not install that toolchain, so it cannot upgrade it" };
        // Advice goes by the last list of releases, and an exact pin may not have needed one yet.
        var newest = catalog.Newest(release.SeriesRequest, $"{module.Choice!.Reason}");
        var advice = advisor.On(module.Resolution);
        if (module.Refusal is { } refusal)
            return stays with { Advice = advice, Why = refusal.WithHint };
        if (advice is null && !newest.IsNewerThan(release))
            return stays with { Outcome = UpgradeOutcome.AlreadyNewest };
        var why = mayEdit ? MovePlanner.WhyStays(module.Choice) : "that file is outside this folder";
        return stays with { Advice = advice, Why = $"{why}; {advice?.ToString() ?? $"{newest} is newer"}" };
    }
}
