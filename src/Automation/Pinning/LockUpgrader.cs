using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Installing;
using GoShim.Core.Locking;
using GoShim.Core.Selection;

namespace GoShim.Automation.Pinning;

/// <summary>Moves a lock to the newest release that its request allows.</summary>
public sealed class LockUpgrader(
    ReleaseToLock releases,
    LockMaker maker,
    ExplicitInstaller installer,
    Surroundings surroundings
)
{
    /// <returns>Null if there is no lock, or nothing newer.</returns>
    internal Upgrade? Move(Choice choice, bool dryRun)
    {
        var existing = LockChecks.PathFor(choice) is { } path ? LockFile.Read(path, surroundings) : null;
        if (existing?.Release is not { } from)
            return null;
        if (LockChecks.Staleness(existing, choice) is { } stale)
            throw new GoShimException(stale, "run `goshim lock` first");

        var to = releases.Choose(choice, existing, move: true);
        if (!to.IsNewerThan(from))
            return null;
        if (!dryRun)
        {
            // Saved last: the lock must never name a toolchain that failed to install.
            var moved = maker.Make(choice, to, existing);
            installer.Install(to, moved, choice.Reason);
            moved.Save();
        }
        return new(existing.Path, from, to);
    }
}
