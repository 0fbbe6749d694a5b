using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>What a stand-in would be for.</summary>
/// <param name="Minimum">The go line that the default was taken for, if it was.</param>
/// <param name="IsForGoLineToo">False when only the default may have one.</param>
internal sealed record StandInTerms(Choice Choice, GoVersion? Minimum, bool IsForGoLineToo = true)
{
    public bool IsDefault => Choice.Reason.Step == SelectionStep.Default;

    /// <summary>The choice, if it is a go line that may have one.</summary>
    public GoLineChoice? GoLine =>
        IsForGoLineToo && Choice is GoLineChoice { Reading.TakesStandIn: true } line ? line : null;

    public bool AllowAny => IsDefault || GoLine is not null;
}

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
    internal Resolution? ForUnresolved(StandInTerms terms, GoShimException failure)
    {
        var choice = terms.Choice;
        // A series whose only installed member is a prerelease has nothing better until the network returns.
        var isOutage = failure is SourceException { Kind: SourceFailure.Unreachable };
        var prerelease =
            isOutage && choice.Request is SeriesRequest ? store.Installed(choice.Request).FirstOrDefault() : null;
        return Use(Candidate(terms, failure) ?? prerelease, choice, failure);
    }

    /// <summary>For when the release is known, and could not be installed.</summary>
    internal Resolution? ForUninstallable(StandInTerms terms, GoShimException failure) =>
        Use(Candidate(terms, failure), terms.Choice, failure);

    /// <summary>
    /// For a call that does not depend on the go.mod whose request cannot be met: the default, or any Go at hand.
    /// </summary>
    internal Resolution? ForMending(Choice fallback) =>
        (locator.Find(fallback.Request) ?? ForDefault(minimum: null)) is { } toolchain
            ? Resolution.Of(fallback, toolchain)
            : null;

    /// <summary>True if an outage would not be the end of a launch.</summary>
    internal bool HasOneFor(StandInTerms terms) => Candidate(terms, SourceException.Unreachable("")) is not null;

    private Toolchain? Candidate(StandInTerms terms, GoShimException failure)
    {
        if (terms.IsDefault)
            return ForDefault(terms.Minimum);
        // A failed check is never passed over, and nor is the user's own word that nothing be installed.
        var isOutOfReach = failure is SourceException { Kind: not SourceFailure.Rejected };
        return isOutOfReach && terms.GoLine is { } line && !locks.ForbidStandIn(line) ? ForGoLine(line) : null;
    }

    /// <summary>The newest installed toolchain, else the system's.</summary>
    private Toolchain? ForDefault(GoVersion? minimum) =>
        InstalledThenSystem(store.Installed()).FirstOrDefault(toolchain => !toolchain.IsOlderThan(minimum));

    /// <summary>
    /// The nearest that will do: the newest patch of the oldest series that is new enough, else the system's.
    /// </summary>
    private Toolchain? ForGoLine(GoLineChoice choice)
    {
        var least = new[] { choice.Minimum, choice.Least, ageLimit.Oldest }.Max()!;
        var nearestFirst = store
            .Installed()
            .OrderBy(toolchain => toolchain.Version!.IsPrerelease)
            .ThenBy(toolchain => toolchain.Version!.Series.Floor);
        return InstalledThenSystem(nearestFirst)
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
