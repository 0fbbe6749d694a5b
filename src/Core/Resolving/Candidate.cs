using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

public enum CandidateRole
{
    /// <summary>It is a right answer to the choice, and runs without a message.</summary>
    Primary,

    /// <summary>It runs, with a notice, because the wanted toolchain is not available.</summary>
    Fallback,

    /// <summary>It runs, with a notice, because the Go that was asked for is too old for the work.</summary>
    Newer,

    /// <summary>A fallback for a command that can fix go.mod, or that does not read it.</summary>
    Repair,
}

/// <summary>One entry of a plan: a toolchain that may run, and the conditions for that.</summary>
/// <param name="Choice">The choice that it answers.</param>
public abstract record Candidate(Choice Choice)
{
    public CandidateRole Role { get; init; }

    /// <summary>
    /// It is tried only if the candidate that was tried before it lost in one of these ways. The start of a plan counts
    /// as <see cref="Losses.WrongVersion"/>, so by default a candidate is tried only while nothing has failed.
    /// </summary>
    public Losses OnlyAfter { get; init; } = Losses.WrongVersion;

    /// <summary>It loses if its version turns out to be outside this range.</summary>
    public VersionRange Accepts { get; init; } = VersionRange.Any;

    /// <summary>Why this is not simply the toolchain that the choice names, when it is not.</summary>
    public string? Why { get; init; }

    /// <summary>The choice in whose place it runs, as the default toolchain may for a module's choice.</summary>
    public Choice? OnBehalfOf { get; init; }

    /// <summary>True if the call works without it, so that its absence needs no message.</summary>
    public bool IsOptional { get; init; }

    /// <summary>
    /// Set if it is to build pkg@version, and nobody knows yet whether the package needs a newer Go: the plan for that
    /// case.
    /// </summary>
    public IEnumerable<Candidate>? IfTooOld { get; init; }

    /// <summary>The project's problems that do not keep it from running, such as a stale lock.</summary>
    public IReadOnlyList<GoShimException> Warnings { get; init; } = [];

    /// <summary>True if it is tried only after a failure.</summary>
    public bool IsFallback => !OnlyAfter.HasFlag(Losses.WrongVersion);

    /// <summary>Goes before the hint of an error, where the user would not expect this request.</summary>
    public string? FailureContext { get; init; }

    internal Candidate AsNewer(string why) => this with { Role = CandidateRole.Newer, Why = why };

    /// <summary>True if this is to be tried after that candidate has lost in that way.</summary>
    internal bool Follows(Candidate previous, Losses loss)
    {
        if (!OnlyAfter.HasFlag(loss))
            return false;
        var hasSameAsker = Choice.Reason == previous.Choice.Reason;
        return this switch
        {
            // A go line's fallback does not replace a pin above the project, for example.
            InstalledCandidate { Role: CandidateRole.Fallback } => hasSameAsker,
            // The default is not asked for a second time, to repair go.mod, when it has just failed.
            RequestCandidate { Role: CandidateRole.Repair } => !hasSameAsker,
            _ => true,
        };
    }

    /// <summary>For the debug trace.</summary>
    internal string Describe()
    {
        var what = this switch
        {
            RequestCandidate requested => $"{requested.Request}",
            LockedCandidate locked => $"{locked.Release} from {locked.Lock.Path}",
            InstalledCandidate => $"an installed Go for {Choice.Request}",
            _ => $"{Choice.Request}",
        };
        var range = Accepts == VersionRange.Any ? "" : $", if it is {Accepts}";
        return $"{what}{range} (asked for by {Choice.Reason})";
    }
}

/// <summary>The toolchain that a request means. It is downloaded if it is missing.</summary>
public sealed record RequestCandidate(Choice Choice, Request Request) : Candidate(Choice)
{
    /// <summary>True to ask a source what a channel such as `stable` means now, and not what it last meant.</summary>
    public bool MovesChannel { get; init; }

    /// <summary>The release to try if no source can say what the request means.</summary>
    public GoRelease? IfUnlisted { get; init; }
}

/// <summary>The release that a lock file holds. Its bytes must match the lock.</summary>
public sealed record LockedCandidate(Choice Choice, LockFile Lock, GoRelease Release) : Candidate(Choice);

/// <summary>A toolchain that is already on this machine.</summary>
/// <param name="Find">
/// Gives null if there is none, and the candidate is then skipped. It is called only when the candidate is tried,
/// because a search of PATH keeps a launch from being cached.
/// </param>
public sealed record InstalledCandidate(Choice Choice, Func<Toolchain?> Find) : Candidate(Choice);

/// <summary>A choice that a setting forbids, or that is not valid. It always loses, with this error.</summary>
public sealed record RefusedCandidate(Choice Choice, GoShimException Error) : Candidate(Choice);
