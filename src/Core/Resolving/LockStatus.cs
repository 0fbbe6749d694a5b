using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>Whether a lock file is valid for a choice. Each problem is a message, or null if there is none.</summary>
/// <param name="File">Null if there is no lock file.</param>
/// <param name="Stale">
/// Set if the lock file is missing, or no longer matches the choice. It is then not used to select a release.
/// </param>
public sealed record LockStatus(LockFile? File, string? Stale)
{
    /// <summary>The release that the lock selects; null if the lock is missing or stale.</summary>
    public GoRelease? Release => Stale is null ? File!.Release : null;

    /// <summary>
    /// The locked Go cannot read the module. If no other release would do better, the lock still applies.
    /// </summary>
    public string? TooOldForModule { get; private init; }

    /// <summary>The lock file has no hash to verify this platform's download with.</summary>
    public string? MissingHash { get; private init; }

    /// <summary>The fix for a stale lock, where a plain `goshim lock` may not do.</summary>
    public string? Remedy { get; private init; }

    /// <summary>Set if the file is there and cannot be understood.</summary>
    public GoShimException? ReadError { get; init; }

    public string? FirstProblem => Stale ?? TooOldForModule ?? MissingHash;

    internal static LockStatus Of(LockFile? file, FileChoice choice)
    {
        if (file is null)
            return new(file, $"there is no {LockFile.Name} beside {choice.Reason.File}");
        if (file.Release is not { } release)
            return new(file, $"{file.Path} locks no toolchain");

        var unmet = choice.UnmetModuleRequirement(release.Version);
        var tooOld = unmet is null ? null : $"{file.Path} holds {release}, but {unmet}";
        var stale = Mismatch(file, release, choice);
        if (unmet is not null && CanMoveTo(unmet.Since, choice))
            stale ??= tooOld;
        if (stale is null && choice is ModuleChoice { Least: { } least } && release.Version < least)
            return new(file, $"{file.Path} holds {release}, but GOTOOLCHAIN requires at least {least}")
            {
                Remedy = $"unset GOTOOLCHAIN, or update the project with `goshim pin {least}`",
            };
        return new(file, stale)
        {
            TooOldForModule = tooOld,
            // The pin may be for many modules, and a new lock knows only the one in the working folder.
            Remedy = stale is not null && stale == tooOld ? "run `goshim lock` in that module's folder" : null,
            MissingHash = file.HashesHere is null ? $"{file.Path} has no hash for {Platform.Current}" : null,
        };
    }

    private static string? Mismatch(LockFile file, GoRelease release, FileChoice choice)
    {
        if (!IsFor(file, choice))
        {
            var locked = Wording.Quote(file.Request!);
            return $"{file.Path} is for {locked}, but {choice.Reason} now asks for {choice.Written}";
        }
        return choice.Allowed.Contains(release)
            ? null
            : $"{file.Path} holds {release}, which {choice.Reason} does not allow";
    }

    /// <summary>Go's tools rewrite `go 1.24` as `go 1.24.0`, and mean the same.</summary>
    private static bool IsFor(LockFile file, FileChoice choice)
    {
        if (file.Request == choice.Written.ToString())
            return true;
        if (choice is not GoLineChoice { GoLine: var line })
            return false;
        string?[] spellings = [$"{line.Series}", $"{line.Series.FirstRelease}"];
        return spellings.Contains(file.Request) && spellings.Contains($"{choice.Written}");
    }

    /// <summary>True if a new lock for this choice could hold that version or a later one.</summary>
    private static bool CanMoveTo(GoVersion least, FileChoice choice) =>
        choice.DefaultMayStepIn || choice.Request is ChannelRequest || choice.Request.From(least) is not null;
}
