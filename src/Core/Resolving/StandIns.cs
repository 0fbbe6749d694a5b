using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>
/// The one place that decides what runs when the right toolchain cannot be had. A stand-in always comes with a notice,
/// and a pin or a lock has none. Each member gives null if nothing may stand in.
/// </summary>
public sealed class StandIns(
    ToolchainStore store,
    Locator locator,
    LockChecks locks,
    AgeLimit ageLimit,
    IReporter reporter
)
{
    /// <summary>For when no source could say which release the choice means.</summary>
    internal Resolution? ForUnresolved(Choice choice, Fallback fallback, GoShimException failure)
    {
        // A series whose only installed member is a prerelease has nothing better until the network returns.
        var isOutage = failure is SourceException { Kind: SourceFailure.Unreachable };
        var prerelease =
            isOutage && choice.Request is SeriesRequest ? store.Installed(choice.Request).FirstOrDefault() : null;
        return Use(Candidate(choice, fallback, failure) ?? prerelease, choice, failure);
    }

    /// <summary>For when the release is known, and could not be installed.</summary>
    internal Resolution? ForUninstallable(Resolution resolution, GoShimException failure) =>
        Use(Candidate(resolution.Choice, resolution.Fallback, failure), resolution.Choice, failure);

    /// <summary>It is what the pin asks for, and can format, say where it is and mend the go line.</summary>
    internal Toolchain? ForLaterPatch(Resolution resolution, GoShimException failure)
    {
        if (
            resolution.Fallback.EarlierPatch is not { } pinned
            || failure is SourceException { Kind: SourceFailure.Rejected }
        )
            return null;
        reporter.Notice(
            $"using {pinned.Name}, because {resolution.Name} cannot be had: {SourceException.CauseOf(failure)}"
        );
        return pinned;
    }

    /// <summary>
    /// For a call that does not depend on the go.mod whose request cannot be met: the default, or any Go at hand.
    /// </summary>
    internal Resolution? ForMending(Choice fallback) =>
        (locator.Find(fallback.Request) ?? ForDefault(minimum: null)) is { } toolchain
            ? Resolution.Of(fallback, toolchain)
            : null;

    /// <summary>True if an outage would not be the end of a launch.</summary>
    internal bool HasOneFor(Choice choice, Fallback fallback) =>
        fallback.ToModule || Candidate(choice, fallback, SourceException.Unreachable("")) is not null;

    private Toolchain? Candidate(Choice choice, Fallback fallback, GoShimException failure)
    {
        if (!fallback.Covers(choice))
            return null;
        if (choice is not GoLineChoice line)
            return ForDefault(fallback.Minimum);
        // A failed check is never passed over, and nor is the user's own word that nothing be installed.
        var isOutOfReach = failure is SourceException { Kind: not SourceFailure.Rejected };
        return isOutOfReach && !locks.ForbidStandIn(line) ? ForGoLine(line) : null;
    }

    /// <summary>The newest installed toolchain, else the system's.</summary>
    private Toolchain? ForDefault(GoVersion? minimum) =>
        InstalledThenSystem(store.Installed()).FirstOrDefault(toolchain => !toolchain.IsOlderThan(minimum));

    /// <summary>The nearest that will do, else the system's.</summary>
    private Toolchain? ForGoLine(GoLineChoice choice)
    {
        var least = new[] { choice.Minimum, choice.Least, ageLimit.Oldest }.Max()!;
        return InstalledThenSystem(store.InstalledFrom(least))
            .FirstOrDefault(toolchain => toolchain.Version is { } version && version >= least);
    }

    private IEnumerable<Toolchain> InstalledThenSystem(IEnumerable<Toolchain> installed)
    {
        foreach (var toolchain in installed)
            yield return toolchain;
        if (locator.FindSystem() is { } system)
            yield return system;
    }

    private Resolution? Use(Toolchain? toolchain, Choice choice, GoShimException failure)
    {
        if (toolchain is null)
            return null;
        var note =
            $"using {toolchain.Name}, because {choice.Request} cannot be had: {SourceException.CauseOf(failure)}";
        reporter.Notice(note);
        return ageLimit.Admit(Resolution.Of(choice, toolchain) with { Note = note });
    }
}
