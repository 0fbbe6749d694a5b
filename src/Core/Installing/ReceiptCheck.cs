using GoShim.Core.Locking;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>How much a check of an installed toolchain may do.</summary>
public enum Effort
{
    /// <summary>It compares the hashes that are recorded.</summary>
    Compare,

    /// <summary>It may also compute a hash, and ask a source for one.</summary>
    Ask,

    /// <summary>It may also download the toolchain in its other form.</summary>
    Download,
}

/// <summary>
/// Decides whether a project may run an installed toolchain. Under a lock, it must be the locked one. Without a lock,
/// something other than a repository must have verified it.
/// </summary>
public sealed class ReceiptCheck(ToolchainStore store, Confirmations confirmations, ModuleHashes moduleHashes)
{
    /// <summary>Throws if the toolchain contradicts the lock.</summary>
    /// <returns>False if the check needs more effort.</returns>
    public bool AgreesWithLock(GoRelease release, KnownHashes locked, Effort effort)
    {
        var reinstall =
            $"to get the locked download, run `goshim uninstall {release.Request}` and then `goshim install`";
        var receipt = store.ReceiptOf(release)
            ?? throw new GoShimException($"{release} has no receipt to check against {locked.Place}", reinstall);
        if (ComparableHashes(release, receipt, locked, effort) is not ({ } wanted, { } installed))
            return false;
        if (wanted == installed)
            return true;
        throw new GoShimException(
            $"the installed {release} contradicts {locked.Place}"
                + $"\n    locked:    {wanted}"
                + $"\n    installed: {installed} (from {receipt.Location})",
            $"find out which is right; {reinstall}"
        );
    }

    /// <summary>For a toolchain that no lock selects. Throws if it needs a confirmation and gets none.</summary>
    /// <param name="ownLock">
    /// Gives the project's lock file. Even one that is stale or overridden speaks for the bytes that it names.
    /// </param>
    public void RequireTrusted(GoRelease release, Func<LockFile?> ownLock, Effort effort)
    {
        if (
            effort == Effort.Compare
            || store.ReceiptOf(release) is not { } receipt
            || !confirmations.IsNeeded(release, receipt)
        )
            return;
        var own = ownLock() is { } file && file.Release == release ? file.HashesHere : null;
        if (
            own is not null
            && ComparableHashes(release, receipt, own, Effort.Ask) is ({ } wanted, var installed)
            && wanted == installed
        )
            return;
        if (confirmations.Seek(release, mayDownload: effort == Effort.Download) is { } refusal)
            throw refusal;
    }

    /// <summary>Two hashes of one kind. One of them is null if it needs more effort.</summary>
    private (string? Locked, string? Installed) ComparableHashes(
        GoRelease release,
        Receipt receipt,
        KnownHashes locked,
        Effort effort
    )
    {
        if (receipt.Sha256 is { } installedArchive)
        {
            if (locked.Sha256 is not null)
                return (locked.Sha256, installedArchive);
            return effort == Effort.Compare
                ? (locked.H1, moduleHashes.Remembered(release, installedArchive))
                : (locked.H1, moduleHashes.OfInstalled(release, installedArchive));
        }
        var h1 = locked.H1 ?? moduleHashes.Remembered(release, locked.Sha256!);
        if (h1 is null && effort == Effort.Download)
            h1 = ModuleHashOfLockedArchive(release, locked);
        return (h1, receipt.H1);
    }

    private string ModuleHashOfLockedArchive(GoRelease release, KnownHashes locked) =>
        GoShimException.Catching(
            () => moduleHashes.OfDownload(new(release, release.PlatformHere) { Known = locked }),
            failure =>
                throw new GoShimException(
                    $"{locked.Place} has no h1: to check the installed {release} with, which came as a module, "
                        + $"and the locked archive is not available: {failure.Message}",
                    "run `goshim lock` where the checksum database can be reached",
                    failure
                )
        );
}
