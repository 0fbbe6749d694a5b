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
            throw SourceException.Unreachable(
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
            () => GetOnce(address, limit, options ?? new(), cancellation),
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

    private byte[] GetOnce(Address address, int limit, FetchOptions options, CancellationToken cancellation)
    {
        using var response = Transport.Get(address, options, 0, compressed: true, cancellation);
        var headers = response.Content.Headers;
        var body = Transport.Body(response, address, cancellation);
        using var content = headers.ContentEncoding.Contains("gzip")
            ? new GZipStream(body, CompressionMode.Decompress)
            : body;
        return ReadAll(content, headers.ContentLength ?? 0, limit, address);
    }

    private bool Resume(Address address, IDownloadTarget target, FetchOptions options, CancellationToken cancellation)
    {
        using var response = Transport.Get(address, options, target.Length, compressed: false, cancellation);
        if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
            return true; // There is no more. The hash will say whether that is all of it.

        // A server that ignores Range starts over, and what the target already has is passed by.
        var headers = response.Content.Headers;
        var range = response.StatusCode == HttpStatusCode.PartialContent ? headers.ContentRange : null;
        var start = range?.From ?? 0;
        if (start > target.Length)
            throw SourceException.Unreachable($"{address} answers with a range that was not asked for");
        var total = range?.Length ?? start + headers.ContentLength;
        if (total is not null)
            target.Expect(total.Value);
        Copy(Transport.Body(response, address, cancellation), target, skip: target.Length - start, cancellation);

        var isPage = headers.ContentType?.MediaType == "text/html";
        if (target.Length < (total ?? target.Total) && !isPage)
            throw HttpTransport.Cut();
        return true;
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
                ? SourceException.Unreachable(error.Message)
                : SourceException.Absent($"{path} is not there");
        }
    }

    private static byte[] ReadAll(Stream from, long declared, int limit, Address address)
    {
        if (declared > limit)
            throw SourceException.TooLarge(address, limit);
        using var all = new MemoryStream((int)declared);
        var buffer = new byte[16 << 10];
        try
        {
            while (from.Read(buffer, 0, buffer.Length) is > 0 and var read)
            {
                if (all.Length + read > limit)
                    throw SourceException.TooLarge(address, limit);
                all.Write(buffer, 0, read);
            }
        }
        catch (InvalidDataException)
        {
            throw SourceException.Unreachable($"{address} is compressed, and damaged");
        }
        return all.ToArray();
    }
}
