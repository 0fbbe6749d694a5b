using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Network;
using GoShim.Core.Processes;
using GoShim.Core.Trust;

namespace GoShim.Core.Sources;

/// <summary>
/// Downloads and hashes a candidate on one thread while the caller unpacks it on another. If the network fails or
/// goshim is stopped, the partial file is kept, and is hashed again when the download resumes. A file that fails a
/// check is deleted. Each download has a key, which is the name of a file lock that the caller holds.
/// </summary>
public sealed class Downloader(Fetcher fetcher, Home home, IReporter reporter)
{
    /// <summary>Throws if the `offline` setting forbids downloading the candidate.</summary>
    public void RequireAllowed(DownloadCandidate candidate) => fetcher.RequireAllowed(candidate.Location);

    /// <summary>Throws the error that a download of the candidate would throw before its first byte, if any.</summary>
    public void RequireAvailable(DownloadCandidate candidate) =>
        fetcher.RequireAvailable(candidate.Location, candidate.Fetch);

    /// <summary>
    /// Opens the candidate for range requests. Returns null if the candidate is a local file, or if a partial download
    /// with this key exists, because finishing that download is better.
    /// </summary>
    internal RemoteFile? OpenInRanges(string key, DownloadCandidate candidate)
    {
        var isBegun = FileReader
            .Names(home.Downloads)
            .Exists(name => name.StartsWith($"{key}@", StringComparison.Ordinal));
        if (candidate.Location.IsLocal || isBegun)
            return null;
        var file = fetcher.OpenInRanges(candidate.Location);
        DiskSpace.Require(DiskSpace.NeededFor(file.Length), key, home);
        return file;
    }

    /// <summary>Saves the verified bytes as a file, through a temporary one beside it.</summary>
    public void SaveAs(string key, DownloadCandidate candidate, string path, UnixFileMode? mode = null) =>
        Run(key, candidate, download => CopyOut(download, path, mode));

    /// <summary>
    /// Returns the result of <paramref name="consume"/> after the download's hash has been verified. If a resumed
    /// download fails a check, it starts over, so the callback may be called twice.
    /// </summary>
    internal T Run<T>(string key, DownloadCandidate candidate, Func<GrowingFile, T> consume)
    {
        SystemCrypto.Require();
        Ownership.CreateFolder(home.Downloads);
        var resumed = new FileInfo(PartialPath(key, candidate)) is { Exists: true, Length: > 0 };
        try
        {
            return Attempt(key, candidate, consume);
        }
        catch (SourceException failure) when (resumed && failure.Kind == SourceFailure.Rejected)
        {
            reporter.Warn(failure.Message, "it was resumed from an earlier download, so goshim is starting over");
            return Attempt(key, candidate, consume);
        }
    }

    private static string CopyOut(GrowingFile download, string path, UnixFileMode? mode)
    {
        download.WaitForEnd();
        using var pending = new PendingFile(path);
        pending.Fill(download.Open(), mode);
        pending.Publish();
        Disk.FlushNameOf(path);
        return path;
    }

    private static T Consume<T>(GrowingFile file, DownloadCandidate candidate, Func<GrowingFile, T> consume)
    {
        try
        {
            var result = consume(file);
            file.WaitForEnd();
            return result;
        }
        catch (Exception error) when (error is ArchiveException || ArchiveException.IsDecodingError(error))
        {
            // A damaged download first shows up as a decoding error. Wait for the hash check, whose error is more
            // accurate.
            if (error is not ArchiveException { IsOverLimit: true })
                file.WaitForEnd();
            throw Refusal(file, candidate, error);
        }
    }

    private static SourceException Refusal(GrowingFile file, DownloadCandidate candidate, Exception error)
    {
        var problem = error switch
        {
            ArchiveException known => known.Problem,
            _ when IsWebPage(file) => "it is a web page",
            _ => $"it cannot be unpacked: {error.Message}",
        };
        var message = $"{candidate.Location} is refused: {problem}";
        if (candidate.H1 is not null)
        {
            message += $"\n    expected {candidate.H1} (says {candidate.VerifiedBy})";
            message += $"\n    got      no h1, from a zip with SHA-256 {Sha256.OfFile(file.Path)}";
        }
        var refusal = SourceException.Rejected(message, ArchiveException.Advice);
        // A module's hash is computed from its files, so a zip that cannot be unpacked counts as a hash mismatch.
        refusal.IsHashMismatch = candidate.H1 is not null && !IsWebPage(file);
        return refusal;
    }

    private static void RequireHash(GrowingFile file, DownloadCandidate candidate, string actual)
    {
        if (candidate.Sha256 is null || candidate.Sha256 == actual)
            return;
        var isWebPage = IsWebPage(file);
        var remark = "";
        if (isWebPage)
            remark = ": it is a web page";
        else if (file.Length < candidate.Size)
            remark = $": it has only {file.Length} of {candidate.Size} bytes";
        var failure = SourceException.WrongHash(
            candidate.Location,
            candidate.Sha256,
            candidate.VerifiedBy,
            actual,
            remark
        );
        failure.IsHashMismatch = !isWebPage;
        throw failure;
    }

    private static bool IsWebPage(GrowingFile file)
    {
        if (file.Length == 0)
            return false;
        Span<byte> head = stackalloc byte[64];
        var start = Encoding.UTF8.GetString(head[..file.Read(0, head)]);
        return start.TrimStart('\uFEFF').TrimStart().StartsWith('<');
    }

    // Candidates with the same hash share one partial file, so a second source can resume the first source's download.
    private string PartialPath(string key, DownloadCandidate candidate)
    {
        var content = Sha256.OfText(candidate.Sha256 ?? candidate.H1!)[..16];
        return Path.Join(home.Downloads, $"{key}@{content}.partial");
    }

    private T Attempt<T>(string key, DownloadCandidate candidate, Func<GrowingFile, T> consume)
    {
        var keep = false;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Interruption.Token);
        var file = new GrowingFile(PartialPath(key, candidate));
        Ownership.HandOver(file.Path);
        var receiver = new Thread(() => Receive(file, candidate.Label ?? key, candidate, stop.Token))
        {
            IsBackground = true,
        };
        receiver.Start();
        try
        {
            return Consume(file, candidate, consume);
        }
        catch (Exception error)
        {
            var wasCutShort =
                error is OperationCanceledException or SourceException { Kind: not SourceFailure.Rejected };
            keep = wasCutShort && file.Length > 0 && !candidate.Location.IsLocal;
            throw;
        }
        finally
        {
            stop.Cancel();
            receiver.Join();
            reporter.EndProgress(candidate.Label ?? key);
            if (keep)
                file.Dispose();
            else
                file.Delete();
        }
    }

    private void Receive(GrowingFile file, string label, DownloadCandidate candidate, CancellationToken cancellation)
    {
        try
        {
            using var target = new HashingTarget(file, label, candidate.Location, home, reporter);
            if (candidate.Size > 0)
                target.Expect(candidate.Size);
            var isComplete = file.Length > 0 && file.Length == candidate.Size;
            if (!isComplete)
                fetcher.Download(candidate.Location, target, candidate.Fetch, cancellation);
            RequireHash(file, candidate, target.Sha256());
            file.End(null);
        }
        catch (Exception error)
        {
            file.End(error);
        }
    }
}
