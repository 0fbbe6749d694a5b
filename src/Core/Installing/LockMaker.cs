using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>Gathers a release's hashes for a lock file, from the sources that can vouch for them.</summary>
public sealed class LockMaker(PublishedHashes published, NotFound notFound, IReporter reporter)
{
    /// <summary>The lock that settles a choice on a release. It is not saved.</summary>
    /// <param name="choice">One that a lock can settle.</param>
    /// <param name="release">What to lock.</param>
    /// <param name="existing">
    /// The lock that is there now. Its tools are kept, and its hashes if the release stays.
    /// </param>
    public LockFile Make(Choice choice, Release release, LockFile? existing)
    {
        var path = LockChecks.PathFor(choice)!;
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

        return new(path)
        {
            Request = choice.Written!.ToString(),
            Release = release,
            Archives = archives,
            Modules = modules,
            Tools = existing?.Tools ?? new Dictionary<string, string>(),
            Downloads = existing?.Downloads ?? [],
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
    /// A published release never changes, so a source that now says otherwise is exactly what a lock is for.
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
