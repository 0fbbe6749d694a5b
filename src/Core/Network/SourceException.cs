using GoShim.Core.Configuration;

namespace GoShim.Core.Network;

public enum SourceFailure
{
    /// <summary>The source responded, and does not have the file.</summary>
    Absent,

    /// <summary>The source gave no usable answer.</summary>
    Unreachable,

    /// <summary>The source's response failed a check, such as a hash or a size limit.</summary>
    Rejected,
}

/// <summary>One download source could not supply a file. Another source may still have it.</summary>
public sealed class SourceException(SourceFailure kind, string message, string? hint = null)
    : GoShimException(message, hint ?? UsualHint)
{
    public const string UsualHint = "check your network and proxy; `goshim doctor` tries each source";

    public SourceFailure Kind => kind;

    /// <summary>True if the server responded, although it did not supply the file.</summary>
    public bool Answered { get; init; } = kind != SourceFailure.Unreachable;

    /// <summary>True for HTTP 403. S3 and similar services also return 403 for a file that does not exist.</summary>
    public bool IsForbidden { get; init; }

    /// <summary>
    /// True if an archive arrived with the wrong hash. False if a web filter sent its own page instead of the archive.
    /// </summary>
    public bool IsHashMismatch { get; set; }

    /// <summary>The first failure, when the message summarizes several failures.</summary>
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

    /// <summary>A trusted source gives another hash than the one that is known, as from a lock file.</summary>
    public static SourceException Contradicts(
        string source,
        string place,
        string subject,
        string expected,
        string actual
    ) =>
        Rejected(
            $"{source} contradicts {place} for {subject}\n    expected {expected}\n    got      {actual}",
            "find out which of the two is right"
        );

    public static SourceException TooLarge(Address location, long limit) =>
        new(
            SourceFailure.Rejected,
            $"{location} is larger than the limit of {Limits.Describe(limit)}",
            "check that the address is right"
        );
}
