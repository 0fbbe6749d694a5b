using GoShim.Core.Archives;
using GoShim.Core.Host;
using GoShim.Core.Network;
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
    // Sources that offer the same bytes share one file, so a second can finish what the first began.
    private string PartialPath =>
        Path.Join(engine.Home.Downloads, $"{key}@{Sha256.OfText(offer.Sha256 ?? offer.H1!)[..16]}.partial");

    /// <summary>Saves the verified bytes as a file, through a temporary one beside it.</summary>
    public void SaveAs(string path, UnixFileMode? mode = null) =>
        Run(download =>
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
                return path;
            }
            finally
            {
                FileMoves.TryDelete(temporary);
            }
        });

    /// <summary>
    /// Returns what <paramref name="consume"/> made of the bytes, once their hash is known to be right. It may be
    /// called twice.
    /// </summary>
    internal T Run<T>(Func<GrowingFile, T> consume)
    {
        SystemCrypto.Require();
        Directory.CreateDirectory(engine.Home.Downloads);
        var resumed = new FileInfo(PartialPath) is { Exists: true, Length: > 0 };
        try
        {
            return Attempt(consume);
        }
        catch (SourceException failure) when (resumed && failure.Kind == SourceFailure.Rejected)
        {
            engine.Reporter.Warn(
                failure.Message,
                "it was resumed from an earlier download, so goshim is starting over"
            );
            return Attempt(consume);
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
            keep =
                file.Length > 0
                && !offer.Location.IsLocal
                && error is OperationCanceledException or SourceException { Kind: not SourceFailure.Rejected };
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
            var problem = (error as ArchiveException)?.Problem
                ?? (IsWebPage(file) ? "it is a web page" : $"it cannot be unpacked: {error.Message}");
            var expected = offer.H1 is null
                ? ""
                : $"\n    expected {offer.H1} (says {offer.VouchedBy})\n    got      no h1, from a zip with SHA-256 {Sha256.OfFile(file.Path)}";
            throw SourceException.Rejected(
                $"{offer.Location} is refused: {problem}{expected}",
                new ArchiveException(problem).Hint
            );
        }
    }

    private void Receive(GrowingFile file, CancellationToken cancellation)
    {
        try
        {
            using var target = new HashingTarget(file, key, offer.Location, engine);
            if (offer.Size > 0)
                target.Expect(offer.Size);
            if (file.Length == 0 || file.Length != offer.Size)
                engine.Fetcher.Download(offer.Location, target, offer.Fetch, cancellation);
            if (offer.Sha256 is { } expected && target.Sha256() is var actual && actual != expected)
            {
                var remark =
                    IsWebPage(file) ? ": it is a web page"
                    : file.Length < offer.Size ? $": it has only {file.Length} of {offer.Size} bytes"
                    : "";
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
        return file.Length > 0
            && Encoding.UTF8.GetString(head[..file.Read(0, head)]).TrimStart('\uFEFF').TrimStart() is ['<', ..];
    }
}
