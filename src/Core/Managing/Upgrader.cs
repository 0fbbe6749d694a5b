using GoShim.Core.Host;
using GoShim.Core.Installing;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

/// <summary>A step up: of a request, a pin file, a lock or a branch.</summary>
public sealed record Upgrade(string What, string From, string To)
{
    public Upgrade(string what, Release from, Release to)
        : this(what, from.Name, to.Name) { }
}

/// <summary>
/// `goshim upgrade`: moves the working folder's pin or lock, then `stable`, `oldstable` and each installed series.
/// </summary>
public sealed class Upgrader(
    Catalog catalog,
    Selector selector,
    Resolver resolver,
    Installer installer,
    ToolchainStore store,
    Locator locator,
    PinEditor pins,
    LockMaker locks,
    ProjectEditor files,
    Surroundings surroundings,
    IReporter reporter
)
{
    /// <summary>A request that can move, and the installed release that it means now.</summary>
    private sealed record TrackedRequest(Request Request, Release Release);

    /// <param name="raisePin">Raise an exact pin too.</param>
    public List<Upgrade> Run(bool raisePin, bool dryRun, Batch batch)
    {
        catalog.BypassCache();
        // Taken before anything is installed, so that a dry run and a real one list the same moves.
        var tracked = Tracked();

        Upgrade? ofProject = null;
        batch.Try(() => ofProject = MoveProject(raisePin, dryRun));
        var ofToolchains = batch.Collect(tracked, request => Move(request, dryRun));
        batch.Try(RequireWholeList);
        return ofProject is null ? ofToolchains : [ofProject, .. ofToolchains];
    }

    private void RequireWholeList()
    {
        if (catalog.UsedPartialList)
            throw new GoShimException(
                "cannot tell whether these are the newest releases",
                "set `origin` to a download page or a folder that has them all"
            );
    }

    /// <returns>Null if there is nothing newer, as for each kind of move below.</returns>
    private Upgrade? MoveProject(bool raisePin, bool dryRun)
    {
        var mayWrite = !dryRun && selector.SelectByFiles() is FileChoice;
        return mayWrite ? files.Edit(edit => MoveProject(raisePin, edit)) : MoveProject(raisePin, edit: null);
    }

    /// <param name="edit">Null for a dry run.</param>
    private Upgrade? MoveProject(bool raisePin, ProjectEdit? edit)
    {
        var dryRun = edit is null;
        var choice = selector.SelectByFiles();
        if (raisePin && IsRaisable(choice))
            return RaisePin(choice!, dryRun);
        if (raisePin)
            reporter.Notice($"there is no exact pin in a {ProjectFile.Name} here for --pin to raise");
        return LockChecks.Lockable(choice) is { } lockable ? MoveLock(lockable, edit) : null;
    }

    private static bool IsRaisable(Choice? choice)
    {
        var isExact = choice?.Request is ExactRequest or MicrosoftRequest { Upstream: ExactRequest };
        return isExact && Path.GetFileName(choice!.Reason.File) == ProjectFile.Name;
    }

    private Upgrade? RaisePin(Choice pin, bool dryRun)
    {
        var file = pin.Reason.File!;
        var from = resolver.Resolve(pin).Release!;
        var to = catalog.Newest(from.SeriesRequest, $"{pin.Reason}");
        if (!to.IsNewerThan(from))
            return null;
        if (!dryRun)
        {
            installer.Install(to.Request);
            pins.Pin(file, to.Request);
        }
        return new(file, from, to);
    }

    private Upgrade? MoveLock(FileChoice choice, ProjectEdit? edit)
    {
        var existing = LockFile.Read(LockChecks.PathFor(choice), surroundings);
        if (existing?.Release is not { } from)
            return null;
        if (LockChecks.Staleness(existing, choice) is { } stale)
            throw new GoShimException(stale, "run `goshim lock` first");

        var to = locks.Choose(choice, existing, move: true);
        if (!to.IsNewerThan(from))
            return null;
        if (edit is not null)
        {
            // Saved last: the lock must never name a toolchain that failed to install.
            var moved = locks.Make(choice, to, existing);
            installer.Install(new Resolution(choice, to, Toolchain: null) { Lock = moved });
            edit.Save(moved);
        }
        return new(existing.Path, from, to);
    }

    private List<TrackedRequest> Tracked()
    {
        List<TrackedRequest> tracked = [];
        foreach (var channel in new ChannelRequest[] { new(Old: false), new(Old: true) })
        {
            if (locator.Find(channel)?.Release is { } release)
                tracked.Add(new(channel, release));
        }
        var releases = store.Installed().Select(toolchain => toolchain.Release!);
        foreach (var newest in releases.DistinctBy(release => release.SeriesRequest))
            tracked.Add(new(newest.SeriesRequest, newest));
        return tracked;
    }

    private Upgrade? Move(TrackedRequest tracked, bool dryRun)
    {
        if (NewestOf(tracked) is not { } newest || !newest.IsNewerThan(tracked.Release))
            return null;
        if (!dryRun)
            installer.Install(tracked.Request);
        return new($"{tracked.Request}", tracked.Release, newest);
    }

    private Release? NewestOf(TrackedRequest tracked)
    {
        try
        {
            return catalog.Newest(tracked.Request);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Absent)
        {
            reporter.Notice($"no source lists {tracked.Request}, so {tracked.Release} stays");
            return null;
        }
    }
}
