using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Resolving;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <summary>
/// Makes the toolchain's part of a lock: chooses the release, and gathers its hashes from the sources.
/// </summary>
public sealed class ToolchainLockBuilder(
    ToolchainResolver resolver,
    Catalog catalog,
    PublishedHashes published,
    NotFound notFound,
    IReporter reporter
)
{
    /// <summary>
    /// Chooses the release to lock: the release that `go` uses here today or, with <paramref name="move"/>, the newest
    /// release that the request allows. A move never selects an older release.
    /// </summary>
    /// <param name="keep">The release that ran before the project got its pin. It is taken if it is allowed.</param>
    internal GoRelease Choose(ProjectToolchain project, bool move, GoRelease? keep = null)
    {
        if (
            keep is not null
            && project.Allowed.Contains(keep)
            && project.Choice.UnmetModuleRequirement(keep.Version) is null
        )
            return keep;
        if (!move && project.Lock.Release is { } locked)
            return locked;
        var (request, place) = (project.Choice.Request, project.Deciding.Place);
        var current = resolver.DecideNewLock(project).Release
            ?? throw new GoShimException(
                $"the toolchain for {place} is not a release, so it cannot be locked",
                "pin a version with `goshim pin`"
            );
        if (!move)
            return current;
        // A module may get a later Go than it asks for. In that case, move within that Go's series.
        var newest = catalog.Newest(request.Allows(current) ? request : current.SeriesRequest, $"{place}");
        return newest.IsNewerThan(current) ? newest : current;
    }

    /// <summary>
    /// Builds the lock file that holds a release. It is not saved. The existing file's tools are kept, and so are its
    /// hashes if the release does not change.
    /// </summary>
    /// <param name="salvaged">Stands for the existing file, if that is damaged.</param>
    internal LockFile Make(ProjectToolchain project, GoRelease release, LockFile? salvaged = null)
    {
        var (path, existing) = (project.LockPath, salvaged ?? project.Lock.File);
        var kept = existing?.Release == release ? existing : new LockFile(path);
        List<SourceException> failures = [];

        var archives = Gather(() => published.OfArchives(release), failures);
        Merge(archives, kept.Archives, kept.Path);
        var modules = Gather(() => published.OfModules(release, archives.Keys), failures);
        Merge(modules, kept.Modules, kept.Path);

        if (archives.Count + modules.Count == 0)
            throw notFound.Explain(new(release, Platform.Current) { AskedBy = $"{project.Deciding.Place}" }, failures);
        foreach (var failure in failures)
            reporter.Warn(
                $"the lock may lack some hashes: {failure.Message}",
                "run `goshim lock` again where that source can be reached"
            );

        if (project.Choice.UnmetModuleRequirement(release.Version) is { } unmet)
            reporter.Warn(
                $"{path} holds {release}, but {unmet}",
                $"run `{Advisor.PinNewer(project.Choice, unmet.Since)}`"
            );
        if (project.CancelledBump is { } cancelled)
            reporter.Warn(cancelled.Message, cancelled.Hint);
        return (existing ?? new(path)) with
        {
            Request = $"{project.Deciding.Written}",
            Release = release,
            Archives = archives,
            Modules = modules,
        };
    }

    private static Dictionary<string, string> Gather(
        Func<Dictionary<string, string>> fetch,
        List<SourceException> failures
    )
    {
        try
        {
            return fetch();
        }
        catch (SourceException failure) when (failure.Kind != SourceFailure.Rejected)
        {
            failures.Add(failure);
            return [];
        }
    }

    /// <summary>
    /// Adds the existing lock file's hashes, and throws if a source now gives a different hash. A published release
    /// never changes, and detecting such a change is the purpose of a lock file.
    /// </summary>
    private static void Merge(
        Dictionary<string, string> gathered,
        IReadOnlyDictionary<string, string> kept,
        string path
    )
    {
        foreach (var (platform, locked) in kept)
        {
            gathered.TryAdd(platform, locked);
            if (gathered[platform] == locked)
                continue;
            throw new GoShimException(
                $"the source contradicts {path} for {platform}\n    locked: {locked}\n    source: {gathered[platform]}",
                "find out which is right; to accept the source's, delete the lock file and run `goshim lock`"
            );
        }
    }
}
