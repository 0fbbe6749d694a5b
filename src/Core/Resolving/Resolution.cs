using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>A candidate, with the release and the toolchain that it turned out to mean.</summary>
/// <param name="Release">Null for a linked or system toolchain.</param>
/// <param name="Toolchain">Null while the release is not installed.</param>
public sealed record Resolution(Candidate Candidate, GoRelease? Release, Toolchain? Toolchain)
{
    public Choice Choice => Candidate.Choice;

    /// <summary>The lock file that chose this release. A lock never checks any other release.</summary>
    public LockFile? Lock => (Candidate as LockedCandidate)?.Lock;

    /// <summary>Why the toolchain is not the one that the choice names, when it is not.</summary>
    public string? Note { get; init; } = Candidate.Why;

    /// <summary>
    /// The choice whose rules hold for the launch. When a pin above the project runs one command for a module, as its
    /// default, the rules are still the module's.
    /// </summary>
    public Choice Binding =>
        Candidate.OnBehalfOf is null or ModuleChoice { IsOnlyMinimum: true } ? Choice : Candidate.OnBehalfOf;

    /// <summary>For the line of a download, which says why the release is not the one on the go line.</summary>
    public string AskedBy =>
        Choice is GoLineChoice { Reading.Meaning: GoLineMeaning.Series, Written.Fixed: { } named }
        && Candidate is RequestCandidate { Why: null }
        && Release != named
            ? $"{Choice.Reason}, where go {named.Version} means the newest patch of {named.Version.Series}"
            : $"{Choice.Reason}";

    public GoVersion? Version => Release?.Version ?? Toolchain?.Version;

    public string Name => Release?.Name ?? Toolchain!.Name;

    internal static Resolution Of(Candidate candidate, Toolchain toolchain) =>
        new(candidate, toolchain.Release, toolchain);
}
