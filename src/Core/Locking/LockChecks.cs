using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Locking;

/// <summary>
/// Finds the lock file beside the file that made a request, and checks an installed toolchain against it.
/// </summary>
public sealed class LockChecks(
    TrackedEnvironment environment,
    Settings settings,
    ToolchainStore store,
    IReporter reporter
)
{
    public const string PinNewer =
        "run `goshim lock --update`; if the pin is too old for that, run `goshim pin stable`";

    /// <returns>The file choice that a lock file can apply to; null if this choice cannot have a lock file.</returns>
    public static FileChoice? Lockable(Choice? choice) =>
        choice switch
        {
            RaisedChoice raised => Lockable(raised.Module),
            FileChoice { Written.IsForeign: false } fromFile => fromFile,
            _ => null,
        };

    public static string PathFor(FileChoice choice) => LockFile.Beside(choice.Reason.File!);

    public LockStatus StatusOf(FileChoice choice)
    {
        try
        {
            return LockStatus.Of(LockFile.Read(PathFor(choice), environment), choice);
        }
        catch (GoShimException error)
        {
            return new(File: null, Stale: error.Message) { ReadError = error };
        }
    }

    /// <summary>
    /// True if the `locked` setting requires a lock file for this choice. A pin in the user's home folder is exempt,
    /// because there is no repository to commit a lock file to.
    /// </summary>
    public bool IsRequiredFor(FileChoice choice) => choice.FromRepository && settings.IsOn(Setting.Locked);

    /// <summary>The error for a problem with a lock that is required.</summary>
    public GoShimException Refusal(string problem, string? remedy) =>
        new(
            $"{problem}, and {settings.Describe(Setting.Locked)} is on",
            remedy ?? "run `goshim lock`, and commit the result"
        );

    /// <summary>
    /// True if no fallback toolchain may run: a lock file exists, even a stale one, or the `locked` setting is on.
    /// </summary>
    public bool ForbidFallback(FileChoice choice) =>
        settings.IsOn(Setting.Locked) || environment.Exists(PathFor(choice));

    /// <summary>
    /// Returns the folder's lock file if it locks this release, else null. Errors are ignored, because a command that
    /// names the release must work even when the folder's files have mistakes.
    /// </summary>
    public LockFile? Holding(GoRelease release, Func<Choice?> select)
    {
        try
        {
            var file = Lockable(select()) is { } choice ? LockFile.Read(PathFor(choice), environment) : null;
            return file?.Release == release ? file : null;
        }
        catch (GoShimException)
        {
            return null;
        }
    }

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
        {
            return new(
                $"the installed {release} contradicts {file.Path}"
                    + $"\n    locked:    {locked}"
                    + $"\n    installed: {installed} (from {receipt.Location})",
                $"find out which is right; {reinstall}"
            );
        }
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
