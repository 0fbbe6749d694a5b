using System.Net;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;

namespace GoShim.Core.Network;

/// <summary>Receives the bytes of a download, and keeps them between attempts.</summary>
public interface IDownloadTarget
{
    /// <summary>The number of bytes received so far.</summary>
    long Length { get; }

    /// <summary>The full size, or 0 if it is not known.</summary>
    long Total { get; }

    /// <summary>
    /// Reports the full size that the server declares. Called before any bytes of that response are appended.
    /// </summary>
    void Expect(long total);

    void Append(ReadOnlySpan<byte> bytes);
}

/// <summary>Gets documents and downloads from a URL or a folder, and retries after transient failures.</summary>
public sealed class Fetcher(Settings settings, GoEnvironment go, TrackedEnvironment environment, IReporter reporter)
{
    private const int BufferSize = 256 << 10;
    private readonly Retries retries = new(reporter);

    private static readonly TimeSpan OptionalSilence = TimeSpan.FromSeconds(5);

    private bool hasOneShortTry;

    private HttpTransport Transport => field ??= new(new(environment), new(go, environment));

    public void RequireAllowed(Address address)
    {
        if (!address.IsLocal && settings.IsOn(Setting.Offline))
            throw SourceException.Unreachable(
                $"{settings.Describe(Setting.Offline)} is on",
                settings.HowToChange(Setting.Offline, "turn it off")
                    + ", or install from a folder or with `goshim install --archive FILE --sha256 HEX`"
            );
    }

    /// <returns>Null if the file does not exist at that address.</returns>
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
        var fetch = new Fetch(address, options ?? new(), Offset: 0, Compressed: true);
        var timeout = new IdleTimeout(settings.Timeout, Interruption.Token);
        if (fetch.Options.IsOptional || hasOneShortTry)
            return GetWithOneShortTry(fetch, limit, timeout);
        return retries.Run(address, () => GetOnce(fetch, limit, timeout), () => 0, timeout.Cancellation);
    }

    /// <summary>
    /// Runs optional work. While it runs, each request for a document or a byte range gets one attempt with a short
    /// timeout.
    /// </summary>
    public void WithOneShortTry(Action work)
    {
        var before = hasOneShortTry;
        hasOneShortTry = true;
        try
        {
            work();
        }
        finally
        {
            hasOneShortTry = before;
        }
    }

    public RemoteFile OpenInRanges(Address address)
    {
        RequireAllowed(address);
        var timeout = new IdleTimeout(settings.Timeout, Interruption.Token);
        return new(address, Transport, hasOneShortTry ? Shortened(timeout) : timeout);
    }

    /// <summary>Checks that a download could start, by asking for its first byte.</summary>
    public void RequireAvailable(Address address, FetchOptions options)
    {
        if (address.LocalPath is { } path)
        {
            OpenLocal(path).Dispose();
            return;
        }
        RequireAllowed(address);
        var timeout = new IdleTimeout(settings.Timeout, Interruption.Token);
        var firstByte = new Fetch(address, options, Offset: 0, Compressed: false) { Last = 0 };
        retries.Run(address, () => Transport.Get(firstByte, timeout), () => 0, timeout.Cancellation).Dispose();
    }

    /// <summary>Downloads the bytes that the target does not have yet, resuming from its current length.</summary>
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
        var timeout = new IdleTimeout(settings.Timeout, cancellation);
        bool Attempt() => Resume(new(address, options, target.Length, Compressed: false), target, timeout);
        retries.Run(address, Attempt, () => target.Length, cancellation);
    }

    private static IdleTimeout Shortened(IdleTimeout timeout) =>
        timeout.Silence > OptionalSilence ? timeout with { Silence = OptionalSilence } : timeout;

    private byte[] GetWithOneShortTry(Fetch fetch, int limit, IdleTimeout timeout)
    {
        try
        {
            return GetOnce(fetch, limit, Shortened(timeout));
        }
        catch (TransientException failure)
        {
            throw failure.AsFinal(fetch.Address);
        }
    }

    private byte[] GetOnce(Fetch fetch, int limit, IdleTimeout timeout)
    {
        using var response = Transport.Get(fetch, timeout);
        using var content = GzipEncodedBody.Decoded(response, timeout);
        return ReadAll(content, response.Content.Headers.ContentLength ?? 0, limit, fetch.Address);
    }

    private bool Resume(Fetch fetch, IDownloadTarget target, IdleTimeout timeout)
    {
        using var response = Transport.Get(fetch, timeout);
        if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
            return true; // The server has no more bytes. The hash check will show whether the file is complete.
        try
        {
            if (PartOf(response, fetch, target, timeout) is not { } part)
                return Resume(fetch with { Offset = 0 }, target, timeout);
            Take(part, fetch.Address, target, timeout.Cancellation);

            var isPage = response.Content.Headers.ContentType?.MediaType == "text/html";
            if (target.Length < (part.Total ?? target.Total) && !isPage)
                throw ConnectionFailures.Cut();
            return true;
        }
        catch (InvalidDataException)
        {
            throw Damaged(fetch.Address);
        }
    }

    /// <summary>A contiguous range of a file's bytes.</summary>
    /// <param name="Start">The offset of the range in the file.</param>
    /// <param name="Total">The size of the whole file, if the server said.</param>
    private sealed record Part(Stream Bytes, long Start, long? Total);

    /// <returns>
    /// Null for a gzip-encoded range, because servers disagree on whether its offsets count compressed or uncompressed
    /// bytes.
    /// </returns>
    private static Part? PartOf(HttpResponseMessage response, Fetch fetch, IDownloadTarget target, IdleTimeout timeout)
    {
        var headers = response.Content.Headers;
        var range = response.StatusCode == HttpStatusCode.PartialContent ? headers.ContentRange : null;
        var start = range?.From ?? 0;
        var part = new Part(timeout.BodyOf(response), start, range?.Length ?? start + headers.ContentLength);
        if (!GzipEncodedBody.IsGzipEncoded(response))
            return part;

        var body = new GzipEncodedBody(part.Bytes);
        if (start == 0 && body.IsWrapping(fetch.Address.FileName))
            return new(body.Unwrapped(), Start: 0, Total: null);
        var isAsItIs = start == 0 || fetch.Offset == 0 || (!body.StartsAsGzip && part.Total == target.Total);
        return isAsItIs ? part with { Bytes = body } : null;
    }

    /// <summary>
    /// Appends the part to the target. A server that ignores the Range header sends the file from the start, so the
    /// bytes that the target already has are skipped.
    /// </summary>
    private static void Take(Part part, Address address, IDownloadTarget target, CancellationToken cancellation)
    {
        if (part.Start > target.Length)
            throw SourceException.Unreachable($"{address} answered with a range of bytes that goshim did not ask for");
        if (part.Total is { } total)
            target.Expect(total);
        Copy(part.Bytes, target, skip: target.Length - part.Start, cancellation);
    }

    private static SourceException Damaged(Address address) =>
        SourceException.Unreachable($"{address} was sent compressed, and cannot be decompressed");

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
        // Opening a pipe would wait for a writer, and a device may never end.
        if (!OperatingSystem.IsWindows() && File.Exists(path) && FileStatus.Behind(path) is { IsRegular: false })
            throw SourceException.Rejected($"{path} is a pipe or a device, not a file", "name a plain file");
        try
        {
            return FileReader.OpenShared(path);
        }
        catch (Exception error) when (GoShimException.IsFileError(error))
        {
            throw File.Exists(path)
                ? SourceException.Unreachable(error.Message)
                : SourceException.Absent($"{path} is not there");
        }
    }

    internal static byte[] ReadAll(Stream from, long declared, int limit, Address address)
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
            throw Damaged(address);
        }
        return all.ToArray();
    }
}
