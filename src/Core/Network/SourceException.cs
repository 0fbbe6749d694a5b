using GoShim.Core.Configuration;

namespace GoShim.Core.Network;

public enum SourceFailure
{
    /// <summary>The source answered, and does not have it.</summary>
    Absent,

    /// <summary>The source gave no usable answer.</summary>
    Unreachable,

    /// <summary>What it gave failed a check.</summary>
    Rejected,
}

/// <summary>One source could not supply something. Another may.</summary>
public sealed class SourceException(SourceFailure kind, string message, string? hint = null)
    : GoShimException(message, hint ?? UsualHint)
{
    public const string UsualHint = "check your network and proxy; `goshim doctor` tries each source";

    public SourceFailure Kind => kind;

    /// <summary>True if a server is there, though it would not give this.</summary>
    public bool Answered { get; init; } = kind != SourceFailure.Unreachable;

    /// <summary>True for HTTP 403, which is also how S3 and its like say that a file is not there.</summary>
    public bool IsForbidden { get; init; }

    /// <summary>True if an archive arrived with the wrong hash. A web filter's page in its place does not count.</summary>
    public bool IsHashMismatch { get; set; }

    /// <summary>The first thing that went wrong, when the message sums up several.</summary>
    public string Cause { get; init; } = message;

    public static string CauseOf(GoShimException failure) =>
        failure is SourceException source ? source.Cause : failure.Message;

    public static SourceException Absent(string message, string? hint = null) =>
        new(SourceFailure.Absent, message, hint);

    public static SourceException Unreachable(string message, string? hint = null) =>
        new(SourceFailure.Unreachable, message, hint);

    public static SourceException Rejected(string message, string? hint) => new(SourceFailure.Rejected, message, hint);

    public static SourceException WrongHash(
        Address location,
        string expected,
        string verifiedBy,
        string actual,
        string remark = ""
    ) =>
        new(
            SourceFailure.Rejected,
            $"{location} failed its checksum and was discarded{remark}"
                + $"\n    expected {expected} (says {verifiedBy})"
                + $"\n    got      {actual}",
            "try again; if it happens again, that source or something on the way to it is changing the file"
        )
        {
            IsHashMismatch = true,
        };

    public static SourceException TooLarge(Address location, long limit) =>
        new(
            SourceFailure.Rejected,
            $"{location} is larger than the limit of {Limits.Describe(limit)}",
            "check that the address is right"
        );
}
