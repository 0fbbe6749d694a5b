using GoShim.Core.Configuration;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Locking;

/// <summary>Checks the receipt of an installed toolchain against a lock file.</summary>
public sealed class ReceiptCheck(Settings settings, ToolchainStore store, IReporter reporter)
{
    /// <param name="warnIfUnchecked">True to warn if the lock has no hash for the form that was installed.</param>
    /// <returns>The error if the installed release did not come from the bytes in the lock; else null.</returns>
    public GoShimException? Contradiction(LockFile file, GoRelease release, bool warnIfUnchecked = false)
    {
        if (file.For(release.PlatformHere) is not { } known)
            return null;
        var reinstall =
            $"to get the locked download, run `goshim uninstall {release.Request}` and then `goshim install`";
        if (store.ReceiptOf(release) is not { } receipt)
            return new($"{release} has no receipt to check against {file.Path}", reinstall);
        var (installed, locked) = receipt.Sha256 is not null ? (receipt.Sha256, known.Sha256) : (receipt.H1, known.H1);
        if (locked is not null && locked != installed)
            return new(
                $"the installed {release} contradicts {file.Path}"
                    + $"\n    locked:    {locked}"
                    + $"\n    installed: {installed} (from {receipt.Location})",
                $"find out which is right; {reinstall}"
            );
        if (locked is not null)
            return null;

        // A module and an archive have no hash in common, so the lock says nothing about these bytes.
        var gap = $"{file.Path} has no hash for the form in which {release} was installed ({receipt.Source})";
        if (settings.IsOn(Setting.Locked))
            return new($"{gap}, and {settings.Describe(Setting.Locked)} is on", reinstall);
        if (warnIfUnchecked)
        {
            var remedy = receipt.Sha256 is null
                ? "`goshim install --full` replaces it with the locked archive, or `goshim lock` adds the hash"
                : "`goshim lock` adds the hash";
            reporter.Warn($"{gap}, so it runs unchecked", remedy);
        }
        return null;
    }
}
