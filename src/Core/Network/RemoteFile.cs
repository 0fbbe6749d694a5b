using System.Net;
using GoShim.Core.Configuration;

namespace GoShim.Core.Network;

/// <summary>
/// A file on a server that supports range requests. Several threads may read it at once. A failed request is not
/// retried, because the caller can download the whole file instead.
/// </summary>
public sealed class RemoteFile
{
    private readonly HttpTransport transport;
    private readonly IdleTimeout timeout;
    private readonly Fetch fetch;

    internal RemoteFile(Address address, HttpTransport transport, IdleTimeout timeout)
    {
        this.transport = transport;
        this.timeout = timeout;
        fetch = new(address, new(), Offset: 0, Compressed: false);
        using var first = Once(() => Request(start: 0, end: 1));
        Length = first.Content.Headers.ContentRange!.Length ?? throw NoRanges();
        fetch = fetch with { Destination = first.RequestMessage!.RequestUri };
    }

    public long Length { get; }

    /// <summary>
    /// Passes the reader the bytes from <paramref name="start"/> up to, but not including, <paramref name="end"/>.
    /// </summary>
    public T Read<T>(long start, long end, Func<Stream, T> reader) =>
        Once(() =>
        {
            using var response = Request(start, end);
            return reader(timeout.BodyOf(response));
        });

    private HttpResponseMessage Request(long start, long end)
    {
        var response = transport.Get(fetch with { Offset = start, Last = end - 1 }, timeout);
        var isAsAsked =
            response.StatusCode == HttpStatusCode.PartialContent
            && response.Content.Headers.ContentRange?.From == start;
        var isRange = isAsAsked && !GzipEncodedBody.IsGzipEncoded(response);
        if (isRange && response.Content.Headers.ContentRange!.To >= end - 1)
            return response;
        response.Dispose();
        throw isRange
            ? SourceException.Unreachable($"{fetch.Address} sent less than the range of bytes that goshim asked for")
            : NoRanges();
    }

    private T Once<T>(Func<T> attempt)
    {
        try
        {
            return attempt();
        }
        catch (TransientException failure)
        {
            throw failure.AsFinal(fetch.Address);
        }
    }

    private SourceException NoRanges() =>
        SourceException.Unreachable($"{fetch.Address} does not support range requests");
}
