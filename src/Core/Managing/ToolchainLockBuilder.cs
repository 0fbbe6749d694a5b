using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

/// <summary>
/// Makes the toolchain's part of a lock: chooses the release, and gathers its hashes from the sources.
/// </summary>
public sealed class ToolchainLockBuilder(
    ToolchainResolver resolver,
    AgeLimit ageLimit,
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
    internal GoRelease Choose(FileChoice choice, LockFile? existing, bool move)
    {
        var isFresh = LockStatus.Of(existing, choice).Stale is null;
        var current = isFresh ? existing!.Release! : WithoutLock(choice);
        if (!move)
            return current;
        var isSeriesForbidden = ageLimit.Narrow(choice, current.SeriesRequest) is null;
        if (isSeriesForbidden || (choice is GoLineChoice && ageLimit.FloorAbove(current.Version, choice) is not null))
            current = WithoutLock(choice);
        // A module may be locked to a later Go than it asks for. In that case, move within the locked series.
        var isBeyondRequest = choice is ModuleChoice && !choice.Request.Allows(current);
        var newest = catalog.Newest(isBeyondRequest ? current.SeriesRequest : choice.Request, $"{choice.Reason}");
        return newest.IsNewerThan(current) ? newest : current;
    }

    /// <summary>Builds the lock file that resolves a choice to a release. It is not saved.</summary>
    /// <param name="existing">
    /// The current lock file. Its tools are kept, and so are its hashes if the release does not change.
    /// </param>
    internal LockFile Make(FileChoice choice, GoRelease release, LockFile? existing)
    {
        var path = LockChecks.PathFor(choice);
        var kept = existing?.Release == release ? existing : new LockFile(path);
        List<SourceException> failures = [];

        var archives = Gather(() => published.OfArchives(release), failures);
        Merge(archives, kept.Archives, kept.Path);
        var modules = Gather(() => published.OfModules(release, archives.Keys), failures);
        Merge(modules, kept.Modules, kept.Path);

        if (archives.Count + modules.Count == 0)
            throw notFound.Explain(new(release, Platform.Current) { AskedBy = $"{choice.Reason}" }, failures);
        foreach (var failure in failures)
            reporter.Warn(
                $"the lock may lack some hashes: {failure.Message}",
                "run `goshim lock` again where that source can be reached"
            );

        var made = new LockFile(path)
        {
            Request = choice.Written.ToString(),
            Release = release,
            Archives = archives,
            Modules = modules,
            Tools = existing?.Tools ?? new Dictionary<string, string>(),
            Downloads = existing?.Downloads ?? [],
        };
        if (LockStatus.Of(made, choice).TooOldForModule is { } problem)
            reporter.Warn(problem, LockChecks.PinNewer);
        return made;
    }

    private GoRelease WithoutLock(FileChoice choice) =>
        resolver.Decide(choice, Purpose.NewLock, Access.Query).RequireWinner().Release
        ?? throw new GoShimException(
            $"the toolchain for {choice.Reason} is not a release, so it cannot be locked",
            "pin a version with `goshim pin`"
        );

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
