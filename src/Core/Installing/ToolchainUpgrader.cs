using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>A step up: of a request, a pin file, a lock or a branch.</summary>
public sealed record Upgrade(string What, string From, string To)
{
    public Upgrade(string what, Release from, Release to)
        : this(what, from.Name, to.Name) { }
}

/// <summary>A request that can move, and the installed release that it means now.</summary>
public sealed record TrackedRequest(Request Request, Release Release);

/// <summary>Moves `stable`, `oldstable` and each installed series to their newest releases.</summary>
public sealed class ToolchainUpgrader(
    Catalog catalog,
    NewestInstaller installer,
    ToolchainStore store,
    Locator locator,
    IReporter reporter
)
{
    public List<TrackedRequest> Tracked()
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

    /// <returns>Null if there is nothing newer.</returns>
    public Upgrade? Move(TrackedRequest tracked, bool dryRun)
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
