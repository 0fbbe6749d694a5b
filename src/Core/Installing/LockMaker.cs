using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>Gathers a release's hashes for a lock file, from the sources that can vouch for them.</summary>
public sealed class LockMaker(Engine engine)
{
    /// <summary>The lock for a choice. It is not saved.</summary>
    /// <param name="choice">One that a lock can settle.</param>
    /// <param name="existing">
    /// The lock that is there now. Its tools are kept, and its hashes if the release stays.
    /// </param>
    /// <param name="move">Take the newest release that the request allows, even if the lock is not stale.</param>
    public LockFile Make(Choice choice, LockFile? existing, bool move)
    {
        var fresh = existing is not null && LockChecks.Staleness(existing, choice) is null;
        var release = fresh && !move ? existing!.Release! : Choose(choice, move, fresh ? existing!.Release : null);
        var kept = existing?.Release == release ? existing : null;
        var failures = new List<SourceException>();
        var archives = Gather(() => engine.Hashes.OfArchives(release), kept?.Archives, kept?.Path, failures);
        var modules = Gather(
            () => engine.Hashes.OfModules(release, archives.Keys),
            kept?.Modules,
            kept?.Path,
            failures
        );
        if (archives.Count + modules.Count == 0)
            throw engine.NotFound.Explain(new(release, Platform.Current) { AskedBy = $"{choice.Reason}" }, failures);
        foreach (var failure in failures)
            engine.Reporter.Warn(
                $"the lock may lack some hashes: {failure.Message}",
                "run `goshim lock` again where that source can be reached"
            );

        return new(LockChecks.PathFor(choice)!)
        {
            Request = choice.Written!.ToString(),
            Release = release,
            Archives = archives,
            Modules = modules,
            Tools = existing?.Tools ?? new Dictionary<string, string>(),
        };
    }

    /// <summary>Without a move, the lock holds what `go` runs here today. A move never goes down.</summary>
    public Release Choose(Choice choice, bool move, Release? locked)
    {
        var current = locked
            ?? engine.Resolver.Resolve(choice with { Written = null }).Release
            ?? throw new GoShimException(
                $"the toolchain for {choice.Reason} is not a release, so it cannot be locked",
                "pin a version with `goshim pin`"
            );
        if (!move)
            return current;
        var newest = engine.Catalog.Newest(choice.Request, choice.Reason.ToString());
        return Release.Order.Compare(newest, current) > 0 ? newest : current;
    }

    private static Dictionary<string, string> Gather(
        Func<Dictionary<string, string>> fetch,
        IReadOnlyDictionary<string, string>? kept,
        string? keptPath,
        List<SourceException> failures
    )
    {
        Dictionary<string, string> hashes = [];
        try
        {
            hashes = fetch();
        }
        catch (SourceException failure) when (failure.Kind != SourceFailure.Rejected)
        {
            failures.Add(failure);
        }
        // A published release never changes, so a source that now says otherwise is exactly what a lock is for.
        foreach (var (platform, locked) in kept ?? new Dictionary<string, string>())
        {
            if (!hashes.TryAdd(platform, locked) && hashes[platform] != locked)
            {
                throw new GoShimException(
                    $"the source contradicts {keptPath} for {platform}\n    locked: {locked}\n    source: {hashes[platform]}",
                    "find out which is right; to accept the source's, delete the lock file and run `goshim lock`"
                );
            }
        }
        return hashes;
    }
}
