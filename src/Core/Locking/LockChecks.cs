using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Locking;

/// <summary>Holds a launch to the lock file that stands beside its request.</summary>
public sealed class LockChecks(Surroundings surroundings, Settings settings, ToolchainStore store, IReporter reporter)
{
    public const string PinNewer = "if `goshim lock --update` does not mend that, `goshim pin` a newer Go";

    /// <summary>The choice, if a lock can settle it.</summary>
    public static FileChoice? Lockable(Choice? choice) =>
        choice is FileChoice { Written.IsForeign: false } fromFile ? fromFile : null;

    public static string PathFor(FileChoice choice) => LockFile.Beside(choice.Reason.File!);

    /// <summary>Says how the lock fails to settle the choice; null if it does settle it.</summary>
    public static string? Staleness(LockFile file, FileChoice choice)
    {
        if (file.Release is not { } release)
            return $"{file.Path} locks no toolchain";
        if (!IsFor(file, choice))
        {
            var locked = Wording.Quote(file.Request!);
            return $"{file.Path} is for {locked}, but {choice.Reason} now asks for {choice.Written}";
        }
        if (!Allows(choice, release))
            return $"{file.Path} holds {release}, which {choice.Reason} does not allow";
        // Where the request has no Go that would do better, the lock still checks the bytes.
        return HasReader(choice, release) ? Shortfall(file, choice) : null;
    }

    /// <summary>Says that the lock's Go cannot read the module; null if it can.</summary>
    public static string? Shortfall(LockFile file, Choice choice) =>
        file.Release is { } release && choice.LackToReadModule(release.Version) is { } need
            ? $"{file.Path} holds {release}, but {need}"
            : null;

    /// <summary>
    /// Says that a lock which is not stale has nothing to check this platform's bytes with; null if it has.
    /// </summary>
    public static string? Gap(LockFile file) =>
        file.HashesHere is null ? $"{file.Path} has no hash for {Platform.Current}" : null;

    /// <summary>The lock that settles the choice. One that is stale or missing is an error if `locked` is on.</summary>
    public LockFile? Settling(FileChoice choice)
    {
        var file = LockFile.Read(PathFor(choice), surroundings);
        // The user's own pin, in their home folder, is in no repository to commit a lock to.
        var isRequired = choice.FromRepository && settings.IsOn(Setting.Locked);
        if (ProblemWith(file, choice, isRequired) is not { } problem)
            return file;

        if (isRequired)
            throw new GoShimException(
                $"{problem}, and {settings.Describe(Setting.Locked)} is on",
                "run `goshim lock`, and commit the result"
            );
        if (file is not null)
            reporter.Warn($"{problem}; ignoring it", "run `goshim lock` to bring it up to date");
        return null;
    }

    /// <summary>A lock, even a stale one, says that not just any Go will do. So does the `locked` setting.</summary>
    public bool ForbidStandIn(FileChoice choice) =>
        settings.IsOn(Setting.Locked) || surroundings.Exists(PathFor(choice));

    /// <summary>
    /// A folder's lock if it happens to hold this release, for a command that names the release and so does not depend
    /// on the folder being in order.
    /// </summary>
    public LockFile? Holding(Release release, Func<Choice?> select)
    {
        try
        {
            var file = Lockable(select()) is { } choice ? LockFile.Read(PathFor(choice), surroundings) : null;
            return file?.Release == release ? file : null;
        }
        catch (GoShimException)
        {
            return null;
        }
    }

    /// <summary>Refuses an installed toolchain whose bytes were not the ones in the lock.</summary>
    public void RequireAgreement(LockFile file, Release release)
    {
        if (file.For(release.PlatformHere) is not { } known)
            return;
        var reinstall = $"`goshim uninstall {release.Request}`, then `goshim install`, fetches the locked bytes";
        var receipt = store.ReceiptOf(release)
            ?? throw new GoShimException($"{release} has no receipt to check against {file.Path}", reinstall);
        var (installed, locked) = receipt.Sha256 is not null ? (receipt.Sha256, known.Sha256) : (receipt.H1, known.H1);
        if (locked is not null && locked != installed)
        {
            throw new GoShimException(
                $"the installed {release} contradicts {file.Path}"
                    + $"\n    locked:    {locked}"
                    + $"\n    installed: {installed} (from {receipt.Location})",
                $"find out which is right; {reinstall}"
            );
        }
        // A module and an archive have no hash in common, so the lock says nothing about these bytes.
        if (locked is null && settings.IsOn(Setting.Locked))
            throw new GoShimException(
                $"{file.Path} has no hash for the form in which {release} was installed ({receipt.Source}), "
                    + $"and {settings.Describe(Setting.Locked)} is on",
                reinstall
            );
    }

    /// <summary>Go's tools respell `go 1.24` as `go 1.24.0`, and mean the same.</summary>
    private static bool IsFor(LockFile file, FileChoice choice)
    {
        if (file.Request == choice.Written.ToString())
            return true;
        if (choice is not GoLineChoice { GoLine: var line })
            return false;
        string?[] spellings = [$"{line.Series}", $"{line.Series.FirstRelease}"];
        return spellings.Contains(file.Request) && spellings.Contains($"{choice.Written}");
    }

    /// <summary>Teammates' go-line settings differ, and the lock is there to make them agree.</summary>
    private static bool Allows(FileChoice choice, Release release) =>
        choice switch
        {
            GoLineChoice line => release.Version >= line.GoLine,
            ToolchainLineChoice { IsOutgrown: true } => release.Version >= choice.Written.Floor!,
            _ => choice.Written.Allows(release),
        };

    /// <summary>True if the choice can lead to a release that reads the module.</summary>
    private static bool HasReader(FileChoice choice, Release locked) =>
        choice is ModuleChoice { IsExact: false } or { Request: ChannelRequest }
        || (choice.LackToReadModule(locked.Version) is { } need && choice.Request.From(need.Since) is not null);

    private static string? ProblemWith(LockFile? file, FileChoice choice, bool isRequired)
    {
        if (file is null)
            return $"there is no {LockFile.Name} beside {choice.Reason.File}";
        if (Staleness(file, choice) is { } stale)
            return stale;
        if (choice is ModuleChoice { Least: { } least } && file.Release!.Version < least)
            return $"{file.Path} holds {file.Release}, but GOTOOLCHAIN demands at least {least}";
        return isRequired ? Gap(file) : null;
    }
}
