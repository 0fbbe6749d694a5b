using System.IO.Compression;
using System.Net;
using GoShim.Core.Configuration;
using GoShim.Core.Host;

namespace GoShim.Core.Network;

/// <summary>Takes the bytes of a download, and keeps them across tries.</summary>
public interface IDownloadTarget
{
    /// <summary>How many it has.</summary>
    long Length { get; }

    /// <summary>The full size, if anyone has said; else 0.</summary>
    long Total { get; }

    /// <summary>The server's word on the full size, before any bytes of that answer.</summary>
    void Expect(long total);

    void Append(ReadOnlySpan<byte> bytes);
}

/// <summary>Gets documents and downloads from a URL or a folder, through whatever faults can be outlasted.</summary>
public sealed class Fetcher(Settings settings, Surroundings surroundings, IReporter reporter)
{
    private const int BufferSize = 256 << 10;
    private readonly Retries retries = new(reporter);

    private HttpTransport Transport => field ??= new(settings.Timeout, surroundings);

    public void RequireAllowed(Address address)
    {
        if (!address.IsLocal && settings.IsOn(Setting.Offline))
            throw new SourceException(
                SourceFailure.Unreachable,
                $"{settings.Describe(Setting.Offline)} is on",
                "turn it off, or install from a folder or with `goshim install --archive`"
            );
    }

    /// <returns>Null if it is not there.</returns>
    public byte[]? TryGet(Address address, int limit, FetchOptions? options = null)
    {
        try
        {
            return Get(address, limit, options);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Absent)
        {
            return null;
        }
    }

    public byte[] Get(Address address, int limit, FetchOptions? options = null)
    {
        if (address.LocalPath is { } path)
        {
            using var file = OpenLocal(path);
            return ReadAll(file, file.Length, limit, address);
        }
        RequireAllowed(address);
        var cancellation = Interruption.Token;
        return retries.Run(
            address,
            () =>
            {
                using var response = Transport.Get(address, options ?? new(), 0, compressed: true, cancellation);
                var body = Transport.Body(response, address, cancellation);
                using var content = response.Content.Headers.ContentEncoding.Contains("gzip")
                    ? new GZipStream(body, CompressionMode.Decompress)
                    : body;
                return ReadAll(content, response.Content.Headers.ContentLength ?? 0, limit, address);
            },
            () => 0,
            cancellation
        );
    }

    /// <summary>Gives the target all that it does not have yet.</summary>
    public void Download(Address address, IDownloadTarget target, FetchOptions options, CancellationToken cancellation)
    {
        if (address.LocalPath is { } path)
        {
            using var file = OpenLocal(path);
            target.Expect(file.Length);
            file.Position = target.Length;
            Copy(file, target, skip: 0, cancellation);
            return;
        }
        RequireAllowed(address);
        retries.Run(address, () => Resume(address, target, options, cancellation), () => target.Length, cancellation);
    }

    private bool Resume(Address address, IDownloadTarget target, FetchOptions options, CancellationToken cancellation)
    {
        using var response = Transport.Get(address, options, target.Length, compressed: false, cancellation);
        if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
            return true; // There is no more. The hash will say whether that is all of it.

        // A server that ignores Range starts over, and what the target already has is passed by.
        var headers = response.Content.Headers;
        var start = response.StatusCode == HttpStatusCode.PartialContent ? headers.ContentRange?.From ?? 0 : 0;
        if (start > target.Length)
            throw new SourceException(
                SourceFailure.Unreachable,
                $"{address} answers with a range that was not asked for"
            );
        var total = (response.StatusCode == HttpStatusCode.PartialContent ? headers.ContentRange?.Length : null)
            ?? start + headers.ContentLength;
        if (total is not null)
            target.Expect(total.Value);
        var before = target.Length;
        Copy(Transport.Body(response, address, cancellation), target, before - start, cancellation);
        var isPage = headers.ContentType?.MediaType == "text/html";
        return target.Length >= (total ?? target.Total) || isPage ? true : throw HttpTransport.Cut();
    }

    private static void Copy(Stream from, IDownloadTarget target, long skip, CancellationToken cancellation)
    {
        var buffer = GC.AllocateUninitializedArray<byte>(BufferSize);
        while (from.Read(buffer, 0, buffer.Length) is > 0 and var read)
        {
            cancellation.ThrowIfCancellationRequested();
            if (read > skip)
                target.Append(buffer.AsSpan((int)skip..read));
            skip = Math.Max(0, skip - read);
        }
    }

    private static FileStream OpenLocal(string path)
    {
        try
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (GoShimException.IsFileError(error))
        {
            throw File.Exists(path)
                ? new SourceException(SourceFailure.Unreachable, error.Message)
                : new SourceException(SourceFailure.Absent, $"{path} is not there");
        }
    }

    private static byte[] ReadAll(Stream from, long declared, int limit, Address address)
    {
        using var all = new MemoryStream(declared <= limit ? (int)declared : 0);
        var buffer = new byte[16 << 10];
        try
        {
            while (declared <= limit && from.Read(buffer, 0, buffer.Length) is > 0 and var read)
            {
                declared = Math.Max(declared, all.Length + read);
                all.Write(buffer, 0, declared <= limit ? read : 0);
            }
        }
        catch (InvalidDataException)
        {
            throw new SourceException(SourceFailure.Unreachable, $"{address} is compressed, and damaged");
        }
        return declared <= limit ? all.ToArray() : throw SourceException.TooLarge(address, limit);
    }
}
