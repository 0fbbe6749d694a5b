namespace GoShim.Core.Archives;

/// <summary>
/// An archive is damaged, unsafe, or not a toolchain. The problem text completes the sentence "the archive is refused:
/// ...".
/// </summary>
public sealed class ArchiveException(string problem) : GoShimException($"the archive is refused: {problem}", Advice)
{
    public const string Advice = "get the release from another source, or tell whoever runs this one";

    public string Problem => problem;

    /// <summary>
    /// True if the archive exceeds a limit on size or on the number of entries. The rest of the download is then not
    /// worth waiting for.
    /// </summary>
    public bool IsOverLimit { get; init; }

    /// <summary>True for the exceptions that decompressors and archive readers throw on malformed input.</summary>
    internal static bool IsDecodingError(Exception error) =>
        error
            is InvalidDataException
                or EndOfStreamException
                or FormatException
                or OverflowException
                or NotSupportedException
                or ArgumentException
                or InvalidOperationException
                or IndexOutOfRangeException
                or KeyNotFoundException
                or SharpCompress.Common.SharpCompressException;
}
