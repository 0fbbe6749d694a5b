namespace GoShim.Core.Archives;

/// <summary>
/// An archive that is damaged, unsafe, or not a toolchain. The message continues "the archive is refused:".
/// </summary>
public sealed class ArchiveException(string problem) : GoShimException($"the archive is refused: {problem}", Advice)
{
    public const string Advice = "get the release from another source, or tell whoever runs this one";

    public string Problem => problem;

    /// <summary>True when reading on would only cost more.</summary>
    public bool IsOverLimit { get; init; }

    /// <summary>What decoders throw at bytes that they cannot make sense of.</summary>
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
