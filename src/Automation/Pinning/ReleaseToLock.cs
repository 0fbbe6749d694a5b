using GoShim.Core;
using GoShim.Core.Launching;
using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Automation.Pinning;

/// <summary>Decides which release a lock is to hold.</summary>
public sealed class ReleaseToLock(Resolver resolver, Catalog catalog)
{
    /// <summary>
    /// What `go` runs here today or, with a move, the newest that the request allows. A move never goes down.
    /// </summary>
    internal Release Choose(Choice choice, LockFile? existing, bool move)
    {
        var isFresh = existing is not null && LockChecks.Staleness(existing, choice) is null;
        var current = isFresh ? existing!.Release! : WithoutLock(choice);
        if (!move)
            return current;
        // A go line that is only a minimum may be locked to a later series, which is then the one to move within.
        var isBeyondRequest = choice.Preferred is not null && !choice.Request.Allows(current);
        var newest = catalog.Newest(isBeyondRequest ? current.SeriesRequest : choice.Request, $"{choice.Reason}");
        return newest.IsNewerThan(current) ? newest : current;
    }

    private Release WithoutLock(Choice choice) =>
        resolver.Resolve(choice with { Written = null, TakesStandIn = false }).Release
        ?? throw new GoShimException(
            $"the toolchain for {choice.Reason} is not a release, so it cannot be locked",
            "pin a version with `goshim pin`"
        );
}
