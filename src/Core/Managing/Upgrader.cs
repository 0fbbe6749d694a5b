using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Resolving;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

/// <summary>One upgrade of a request, a pin file, a lock file or a branch.</summary>
public sealed record Upgrade(string What, string From, string To)
{
    public Upgrade(string what, GoRelease from, GoRelease to)
        : this(what, from.Name, to.Name) { }

    /// <summary>The lines that change in a pin file, a go.mod or a go.work; null for any other upgrade.</summary>
    public TextChange? Edit { get; init; }

    /// <summary>The lock file that is rewritten, if there is one.</summary>
    public string? Lock { get; init; }
}

/// <summary>
/// `goshim upgrade`: moves the working folder's pin or lock, then `stable`, `oldstable` and each installed series.
/// </summary>
public sealed class Upgrader(
    Catalog catalog,
    RequestInstaller installer,
    ToolchainStore store,
    Locator locator,
    ProjectUpgrader project,
    IReporter reporter
)
{
    /// <summary>
    /// A non-exact request, such as `stable` or a series, and the installed release that it means now.
    /// </summary>
    private sealed record TrackedRequest(Request Request, GoRelease Release);

    /// <param name="raisePin">Raise an exact pin too.</param>
    public List<Upgrade> Run(bool raisePin, bool dryRun, Batch batch)
    {
        catalog.BypassCache();
        // Collect these before anything is installed, so that a dry run and a real run list the same upgrades.
        var tracked = Tracked();

        Upgrade? ofProject = null;
        batch.Try(() => ofProject = project.Move(ProjectView.WorkingFolder, raisePin, dryRun));
        var ofToolchains = batch.Collect(tracked, request => Move(request, dryRun));
        batch.Try(catalog.RequireWholeList);
        return ofProject is null ? ofToolchains : [ofProject, .. ofToolchains];
    }

    /// <summary>
    /// What still keeps the working folder on an old toolchain after an upgrade; null if nothing does.
    /// </summary>
    public LeftBehind? LeftBehind(List<Upgrade> moves) => project.LeftBehind(moves);

    public BelowOldestException? RefusalHere() => project.RefusalHere();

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

    private GoRelease? NewestOf(TrackedRequest tracked)
    {
        try
        {
            return catalog.Newest(tracked.Request);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Absent)
        {
            reporter.Notice($"no source lists {tracked.Request}, so {tracked.Release} is not upgraded");
            return null;
        }
    }
}
