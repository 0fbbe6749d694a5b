using GoShim.Core.Calls;
using GoShim.Core.Network;
using GoShim.Core.Places;
using GoShim.Core.Processes;
using GoShim.Core.Reports;
using GoShim.Core.Resolving;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>Describes a project that `upgrade` left on an old toolchain, and why.</summary>
/// <param name="Place">Where the request for that toolchain comes from.</param>
public sealed record LeftBehind(string Place, string Why, Advice Advice);

/// <summary>What is still wrong with the working folder's Go after an upgrade. Either part may be null.</summary>
public sealed record Remainder(LeftBehind? LeftBehind, BelowOldestException? Refusal);

/// <summary>
/// `goshim upgrade`: moves the working folder's pin or lock, then `stable`, `oldstable` and each installed series.
/// </summary>
public sealed class Upgrader(
    Catalog catalog,
    ModuleSurvey survey,
    MovePlanner planner,
    MoveApplier applier,
    ToolchainStore store,
    Locator locator,
    ToolchainResolver resolver,
    Advisor advisor,
    IReporter reporter
)
{
    /// <param name="raisePin">Raise an exact pin too, also in the other projects of the inventory.</param>
    public List<Move> Plan(Inventory inventory, bool raisePin, Batch batch)
    {
        catalog.BypassCache();
        var here = survey.ProjectOf(new(".", inventory.Top), GoArguments.ByFilesAlone);
        var projects = raisePin ? survey.WithOtherProjects([here], inventory) : [here];
        var ofProjects = batch.Collect(projects, module => planner.ForProject(module, raisePin));
        var ofToolchains = batch.Collect(Tracked(), tracked => MoveOf(tracked.Request, tracked.Release));
        batch.Try(catalog.RequireWholeList);
        return [.. ofProjects, .. ofToolchains];
    }

    /// <returns>The moves that were made.</returns>
    public List<Move> Apply(List<Move> moves, Batch batch) => batch.Collect(moves, applier.Apply);

    /// <param name="moves">The moves that were made, or that a dry run would make.</param>
    public Remainder RemainderAfter(List<Move> moves)
    {
        var decision = resolver.DespiteOldest(resolver.DecideExactlyIn(folder: null), Access.Query);
        if (decision.Winner is not { Choice: var choice } winner || advisor.On(winner) is not { } advice)
            return new(LeftBehind: null, decision.Refusal);
        var isMoved = moves.Exists(move =>
            move.Old == winner.Release && (choice.Request.Fixed is null || move.What == choice.Reason.File)
        );
        var isSettled = isMoved && (!advice.IsUnsupported || choice.Request is ChannelRequest);
        return new(isSettled ? null : new($"{choice.Reason}", MovePlanner.WhyStays(choice), advice), decision.Refusal);
    }

    /// <summary>Each channel and each installed series, with the installed release that it means now.</summary>
    private IEnumerable<(Request Request, GoRelease Release)> Tracked()
    {
        foreach (var channel in new ChannelRequest[] { new(Old: false), new(Old: true) })
        {
            if (locator.Find(channel)?.Release is { } release)
                yield return (channel, release);
        }
        var releases = store.Installed().Select(toolchain => toolchain.Release!);
        foreach (var newest in releases.DistinctBy(release => release.SeriesRequest))
            yield return (newest.SeriesRequest, newest);
    }

    private RequestMove? MoveOf(Request request, GoRelease current)
    {
        try
        {
            return planner.ForRequest(request, current);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Absent)
        {
            reporter.Notice($"no source lists {request}, so {current} is not upgraded");
            return null;
        }
    }
}
