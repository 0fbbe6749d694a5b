using GoShim.Core.Host;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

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
    ProjectUpgrader projects,
    UpgradeWarnings warnings,
    Catalog catalog,
    Locator locator,
    Advisor advisor
)
{
    private const string OnlyOnThisMachine =
        "only on this machine; to move everyone, run `goshim lock` there and commit the lock file";

    public List<ProjectUpgrade> Run(string top, bool raisePin, bool dryRun, Batch batch)
    {
        catalog.BypassCache();
        // Every module is surveyed first, because an install for one project also moves the others of its series.
        var places = survey.Below(top).GroupBy(PlaceOf).ToList();
        var upgrades = places.ConvertAll(place => TryUpgrade(top, [.. place], raisePin, dryRun));
        batch.Try(catalog.RequireWholeList);
        return upgrades;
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
    private ProjectUpgrade TryUpgrade(string top, List<SurveyedModule> modules, bool raisePin, bool dryRun)
    {
        Interruption.ThrowIfReceived();
        var first = modules[0];
        var names = modules.ConvertAll(module => module.Module.Name);
        var failed = new ProjectUpgrade(PlaceOf(first), names, first.Resolution?.Name, UpgradeOutcome.Failed);
        if (first.Error is { } unreadable)
            return failed with { Why = unreadable.WithHint };
        try
        {
            var mayEdit = !IsDecidedOutside(first, top);
            var move = mayEdit ? projects.Move(ProjectView.Of(first.Module), raisePin, dryRun) : null;
            move ??= MoveRequest(first.Resolution!, dryRun);
            // The project's files may have changed while other projects' toolchains were downloaded.
            var row = move is null ? Unmoved(failed, survey.Of(first.Module), mayEdit) : Moved(failed, first, move);
            WarnOfOverriddenFiles(modules, toolchain: move?.To ?? row.From);
            return row;
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            return failed with { Why = GoShimException.From(error).WithHint };
        }
    }

    private void WarnOfOverriddenFiles(List<SurveyedModule> modules, string? toolchain)
    {
        if (toolchain is null || GoRelease.FromName(toolchain) is not { } release)
            return;
        foreach (var module in modules)
            warnings.OfOverriddenFiles(ProjectView.Of(module.Module), module.Choice!.Reason, release);
    }

    /// <summary>A series or `stable` means an installed release, so it moves when a newer one is installed.</summary>
    private Upgrade? MoveRequest(Resolution current, bool dryRun)
    {
        var request = current.Choice.Request;
        if (current.Lock is not null || current.Release is not { } from || request.IsForeign)
            return null;
        var newest = catalog.Newest(request, $"{current.Choice.Reason}");
        if (!newest.IsNewerThan(from))
            return null;
        if (!dryRun)
        {
            projects.Install(newest, lockFile: null, current.Choice.Reason);
            locator.Remember(request, newest);
        }
        return new($"{request}", from, newest);
    }

    private ProjectUpgrade Moved(ProjectUpgrade row, SurveyedModule module, Upgrade move)
    {
        var advice = advisor.On(GoRelease.FromName(move.To), module.Choice);
        var changesNoFile = module.Choice is FileChoice && move.Edit is null && move.Lock is null;
        return row with
        {
            Outcome = UpgradeOutcome.Moved,
            From = move.From,
            Move = move,
            Advice = advice,
            Why = advice?.ToString() ?? (changesNoFile ? OnlyOnThisMachine : null),
        };
    }

    private ProjectUpgrade Unmoved(ProjectUpgrade row, SurveyedModule module, bool mayEdit)
    {
        if (module.Error is { } unreadable)
            throw unreadable;
        var stays = row with { Outcome = UpgradeOutcome.NotMoved, From = module.Resolution?.Name };
        if (module.Resolution!.Release is not { } release)
            return stays with { Why = "goshim did not install that toolchain, so it cannot upgrade it" };
        // Advice goes by the last list of releases, and an exact pin may not have needed one yet.
        var newest = catalog.Newest(release.SeriesRequest, $"{module.Choice!.Reason}");
        var advice = advisor.On(module.Resolution);
        if (module.Refusal is { } refusal)
            return stays with { Advice = advice, Why = refusal.WithHint };
        if (advice is null && !newest.IsNewerThan(release))
            return stays with { Outcome = UpgradeOutcome.AlreadyNewest };
        var why = mayEdit ? ProjectUpgrader.WhyStays(module.Choice) : "that file is outside this folder";
        return stays with { Advice = advice, Why = $"{why}; {advice?.ToString() ?? $"{newest} is newer"}" };
    }
}
