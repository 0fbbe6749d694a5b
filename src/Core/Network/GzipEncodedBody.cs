using System.IO.Compression;
using GoShim.Core.Streams;

namespace GoShim.Core.Network;

/// <summary>
/// The body of a response that has `Content-Encoding: gzip`. The header has two possible meanings. Some proxies really
/// compress everything, and that layer must be removed. Some servers only add the header to a .tar.gz, which must not
/// be decompressed, because its hash covers the compressed bytes.
/// </summary>
internal sealed class GzipEncodedBody : ReadOnlyStream
{
    /// <summary>Enough for a gzip header and the start of its first block.</summary>
    private const int HeadLength = 4096;

    private readonly Stream body;
    private readonly byte[] head;
    private int replayed;

    public GzipEncodedBody(Stream body)
    {
        this.body = body;
        var buffer = new byte[HeadLength];
        head = buffer[..body.ReadAtLeast(buffer, HeadLength, throwOnEndOfStream: false)];
    }

    public bool StartsAsGzip => IsGzip(head);

    public static bool IsGzipEncoded(HttpResponseMessage response) =>
        response.Content.Headers.ContentEncoding.Contains("gzip");

    public static Stream Decoded(HttpResponseMessage response, IdleTimeout timeout)
    {
        var body = timeout.BodyOf(response);
        return IsGzipEncoded(response) ? new GZipStream(body, CompressionMode.Decompress) : body;
    }

    /// <summary>
    /// True if the body is the file inside an extra gzip layer, which must be removed. Valid only for a body that
    /// starts at the file's first byte.
    /// </summary>
    public bool IsWrapping(string fileName)
    {
        var isGzipItself = Path.GetExtension(fileName) is ".gz" or ".tgz";
        return StartsAsGzip && (!isGzipItself || HoldsGzip());
    }

    public Stream Unwrapped() => new GZipStream(this, CompressionMode.Decompress);

    public override int Read(byte[] buffer, int offset, int count) =>
        replayed < head.Length ? Read(buffer.AsSpan(offset, count)) : body.Read(buffer, offset, count);

    public override int Read(Span<byte> buffer)
    {
        if (replayed == head.Length)
            return body.Read(buffer);
        var count = Math.Min(buffer.Length, head.Length - replayed);
        head.AsSpan(replayed, count).CopyTo(buffer);
        replayed += count;
        return count;
    }

    private static bool IsGzip(ReadOnlySpan<byte> bytes) => bytes is [0x1F, 0x8B, 8, ..];

    private bool HoldsGzip()
    {
        using var inner = new GZipStream(new MemoryStream(head), CompressionMode.Decompress);
        Span<byte> start = stackalloc byte[3];
        return IsGzip(start[..inner.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]);
    }
}
