namespace GoShim.Core.Resolving;

/// <summary>The ways in which a candidate can lose.</summary>
[Flags]
public enum Losses
{
    None = 0,

    /// <summary>Its version is outside the range that it accepts. This is not a failure.</summary>
    WrongVersion = 1 << 0,

    /// <summary>No source could be reached to say which release its request means.</summary>
    SourcesUnreachable = 1 << 1,

    /// <summary>The sources answered, and named no release for its request.</summary>
    NoSuchRelease = 1 << 2,

    /// <summary>Its release could not be downloaded, or could not be written to the store.</summary>
    InstallFailed = 1 << 3,

    /// <summary>Its release is not installed, and the `auto-install` setting is off.</summary>
    AutoInstallOff = 1 << 4,

    /// <summary>Its archive was downloaded, and had the wrong hash.</summary>
    HashMismatch = 1 << 5,

    /// <summary>It names a link that does not exist, or `system` where PATH has no other Go.</summary>
    NotOnThisMachine = 1 << 6,

    /// <summary>The `oldest` or `locked` setting forbids it, or the line that asks for it is not valid.</summary>
    Refused = 1 << 7,

    /// <summary>
    /// It is installed, but contradicts its lock file or is a broken link. No candidate follows this.
    /// </summary>
    Damaged = 1 << 8,

    /// <summary>
    /// Only a source can say which release it is, and the caller allows no network. No candidate follows.
    /// </summary>
    NeedsNetwork = 1 << 9,

    /// <summary>It was given a package or a tool to build, which turned out to need a newer Go.</summary>
    TooOldToBuild = 1 << 10,

    /// <summary>Nobody could say which release its request means.</summary>
    Unresolved = SourcesUnreachable | NoSuchRelease,

    /// <summary>Any failure to get it, other than a wrong hash.</summary>
    Unavailable = Unresolved | InstallFailed,
}

/// <summary>A candidate that was tried, and lost.</summary>
/// <param name="Error">Null if the loss is not a failure.</param>
public sealed record Attempt(Candidate Candidate, Losses Loss, GoShimException? Error = null)
{
    /// <summary>The toolchain that it turned out to mean; null if it lost before that was known.</summary>
    public string? Found { get; init; }

    /// <summary>What it asked for, in the words of a message.</summary>
    public string RequestText =>
        Candidate is RequestCandidate { Why: not null, Choice.Reason.IsPin: true } && Found is not null
            ? Found
            : $"{Candidate.Choice.Request}";
}

/// <summary>The result of running a plan.</summary>
/// <param name="Winner">Null if every candidate lost.</param>
/// <param name="Lost">The candidates that were tried before it, in order.</param>
public sealed record Decision(Resolution? Winner, IReadOnlyList<Attempt> Lost)
{
    /// <summary>The names of the toolchains that are tried, in order, if the winner cannot be installed.</summary>
    public IReadOnlyList<string> Fallbacks { get; init; } = [];

    /// <summary>Set if the winner is only being described, and the `oldest` setting keeps it from running.</summary>
    public BelowOldestException? Refusal { get; init; }

    /// <summary>Why there is no winner. Null if there is one, or if only the network could tell.</summary>
    public GoShimException? Error =>
        Winner is null ? Lost.Last(attempt => attempt.Loss != Losses.WrongVersion).Error : null;

    /// <summary>The winner of a plan that was allowed to use the network.</summary>
    public Resolution RequireWinner() => Winner ?? throw Error!;

    /// <returns>Null if only the network could tell.</returns>
    public Resolution? WinnerIfKnown() => Error is null ? Winner : throw Error;
}
