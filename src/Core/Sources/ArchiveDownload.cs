using System.Security.Cryptography;
using GoShim.Core.Archives;
using GoShim.Core.Trust;

namespace GoShim.Core.Sources;

/// <summary>
/// Downloads and hashes an offer on one thread while the caller unpacks it on another. What has arrived is kept if the
/// network fails or goshim is stopped, and is hashed again when it is resumed; anything that fails a check is deleted.
/// </summary>
/// <param name="engine">For the fetcher and the home.</param>
/// <param name="key">The name of the lock that the caller holds.</param>
/// <param name="offer">What to download.</param>
public sealed class ArchiveDownload(Engine engine, string key, Offer offer)
{
    // An archive, and the three times its size that it unpacks to.
    private const int RoomFactor = 4;

    // Sources that offer the same bytes share one file, so a second can finish what the first began.
    private string PartialPath => Path.Join(engine.Home.Downloads, $"{key}@{Sha256.OfText(offer.Sha256 ?? offer.H1!)[..16]}.partial");

    /// <summary>Saves the verified bytes as a file, through a temporary one beside it.</summary>
    public void SaveAs(string path, UnixFileMode? mode = null) => Run<object?>(
        (download, _) =>
        {
            download.WaitForEnd();
            var temporary = path + AtomicFile.TemporarySuffix;
            try
            {
                File.Delete(temporary);
                using (var file = AtomicFile.CreateNew(temporary, mode))
                {
                    download.Open().CopyTo(file);
                    file.Flush(flushToDisk: true);
                }
                FileMoves.Retrying(() => File.Move(temporary, path, overwrite: true));
                return null;
            }
            finally
            {
                FileMoves.TryDelete(temporary);
            }
        },
        () => throw new InvalidOperationException("nothing is unpacked"));

    /// <summary>Returns what <paramref name="consume"/> made of the bytes, once their hash is known to be right.</summary>
    internal T Run<T>(Func<GrowingFile, Func<StagedTree>, T> consume, Func<StagedTree> freshTree)
    {
        SystemCrypto.Require();
        Directory.CreateDirectory(engine.Home.Downloads);
        var resumed = new FileInfo(PartialPath) is { Exists: true, Length: > 0 };
        try
        {
            return Attempt(download => consume(download, freshTree));
        }
        catch (SourceException failure) when (resumed && failure.Kind == SourceFailure.Rejected)
        {
            engine.Reporter.Warn(failure.Message, "it was resumed from an earlier download, so goshim is starting over");
            return Attempt(download => consume(download, freshTree));
        }
    }

    private T Attempt<T>(Func<GrowingFile, T> consume)
    {
        var keep = false;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Interruption.Token);
        var file = new GrowingFile(PartialPath);
        var receiver = new Thread(() => Receive(file, stop.Token)) { IsBackground = true };
        receiver.Start();
        try
        {
            return Consume(file, consume);
        }
        catch (Exception error)
        {
            keep = file.Length > 0 && !offer.Location.IsLocal && error is OperationCanceledException or SourceException { Kind: not SourceFailure.Rejected };
            throw;
        }
        finally
        {
            stop.Cancel();
            receiver.Join();
            engine.Reporter.EndProgress();
            file.Dispose();
            if (!keep)
                FileMoves.TryDelete(PartialPath);
        }
    }

    private T Consume<T>(GrowingFile file, Func<GrowingFile, T> consume)
    {
        try
        {
            var result = consume(file);
            file.WaitForEnd();
            return result;
        }
        catch (Exception error) when (error is ArchiveException || ArchiveException.IsDecodingError(error))
        {
            // Damage shows first as a decoder's complaint, but the hash is the truer account of it.
            if (error is not ArchiveException { IsOverLimit: true })
                file.WaitForEnd();
            var problem = (error as ArchiveException)?.Problem ?? (IsWebPage(file) ? "it is a web page" : $"it cannot be unpacked: {error.Message}");
            var expected = offer.H1 is null ? "" : $"\n    expected {offer.H1} (says {offer.VouchedBy})\n    got      no h1, from a zip with SHA-256 {Sha256.OfFile(file.Path)}";
            throw new SourceException(SourceFailure.Rejected, $"{offer.Location} is refused: {problem}{expected}", new ArchiveException(problem).Hint);
        }
    }

    private void Receive(GrowingFile file, CancellationToken cancellation)
    {
        try
        {
            using var target = new Target(this, file);
            if (offer.Size > 0)
                target.Expect(offer.Size);
            if (file.Length == 0 || file.Length != offer.Size)
                engine.Fetcher.Download(offer.Location, target, offer.Fetch, cancellation);
            if (offer.Sha256 is { } expected && target.Sha256() is var actual && actual != expected)
            {
                var remark = IsWebPage(file) ? ": it is a web page" : file.Length < offer.Size ? $": it has only {file.Length} of {offer.Size} bytes" : "";
                throw SourceException.WrongHash(offer.Location, expected, offer.VouchedBy, actual, remark);
            }
            file.End(null);
        }
        catch (Exception error)
        {
            file.End(error);
        }
    }

    private static bool IsWebPage(GrowingFile file)
    {
        Span<byte> head = stackalloc byte[64];
        return file.Length > 0 && Encoding.UTF8.GetString(head[..file.Read(0, head)]).TrimStart('\uFEFF').TrimStart() is ['<', ..];
    }

    private void RequireRoom(long total, long have)
    {
        if (total > Limits.PackedArchive)
            throw SourceException.TooLarge(offer.Location, Limits.PackedArchive);
        var folder = Directory.Exists(engine.Home.Toolchains) ? engine.Home.Toolchains : engine.Home.Downloads;
        if (FreeSpace(folder) is { } free && total * RoomFactor - have is var needed && free < needed)
        {
            throw new GoShimException(
                $"there is not enough space for {key}: it needs about {Wording.Size(needed)}, and {folder} has {Wording.Size(free)} free",
                "free some (`goshim gc` removes unused toolchains), or set GOSHIM_HOME to a larger disk");
        }
    }

    private static long? FreeSpace(string folder)
    {
        try
        {
            return new DriveInfo(folder) is { TotalSize: > 0 } drive ? drive.AvailableFreeSpace : null;
        }
        catch (Exception error) when (error is ArgumentException || GoShimException.IsFileError(error))
        {
            return null; // A network share, which does not say.
        }
    }

    private void ShowProgress(long done, long total) => engine.Reporter.ShowProgress(key, done, total);

    private SourceException TooLarge() => SourceException.TooLarge(offer.Location, Limits.PackedArchive);

    private sealed class Target : IDownloadTarget, IDisposable
    {
        private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        private readonly ArchiveDownload owner;
        private readonly GrowingFile file;

        public Target(ArchiveDownload owner, GrowingFile file)
        {
            (this.owner, this.file) = (owner, file);
            var buffer = new byte[64 << 10];
            for (var earlier = file.Open(0, file.Length); earlier.Read(buffer) is > 0 and var read;)
                hash.AppendData(buffer, 0, read);
        }

        public long Length => file.Length;
        public long Total { get; private set; }

        public void Expect(long total)
        {
            // Once unpacking has begun, the room that it took must not be asked for again.
            if (total > Total)
                owner.RequireRoom(total, Total == 0 ? file.Length : Total * RoomFactor);
            Total = total;
        }

        public void Append(ReadOnlySpan<byte> bytes)
        {
            if (file.Length + bytes.Length > Limits.PackedArchive)
                throw owner.TooLarge();
            hash.AppendData(bytes);
            file.Append(bytes);
            owner.ShowProgress(file.Length, Total);
        }

        public string Sha256() => Convert.ToHexStringLower(hash.GetCurrentHash());

        public void Dispose() => hash.Dispose();
    }
}
