using System.Security.Cryptography;
using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Network;
using GoShim.Core.Processes;
using GoShim.Core.Sources;
using GoShim.Core.Trust;

namespace GoShim.Core.Installing;

/// <summary>
/// Downloads any file in the same way as a toolchain: the download can resume, has a size limit, and is verified before
/// use.
/// </summary>
public sealed class FileDownloader(Downloader downloader, Fetcher fetcher, IReporter reporter)
{
    /// <summary>
    /// Downloads an archive and unpacks it into the folder. A single file, which may be compressed, is put there
    /// instead.
    /// </summary>
    /// <param name="key">The name of a file lock that the caller holds.</param>
    /// <param name="bareName">The file name to use if the download is not an archive.</param>
    /// <returns>The names of the unpacked files and links; null if the download is not an archive.</returns>
    public List<string>? Unpack(string key, DownloadCandidate candidate, string folder, string bareName)
    {
        downloader.RequireAllowed(candidate);
        reporter.Notice($"downloading {candidate.Label} from {candidate.Location}");
        return downloader.Run(key, candidate, download =>
        {
            FileMoves.Delete(folder);
            Ownership.CreateFolder(folder);
            var tree = new StagedTree(folder, prefix: "") { Links = new(folder) };
            if (UserArchive.IsArchive(download))
                return UserArchive
                    .Unpack(download, tree)
                    .Files.Select(file => file.Name)
                    .Concat(tree.Links.Names)
                    .ToList();
            UserArchive.UnpackBare(download, tree, bareName);
            return null;
        });
    }

    /// <summary>
    /// Downloads a file and returns its SHA-256 for a lock file. The lock file will trust this hash, so the connection
    /// must be a trusted one.
    /// </summary>
    /// <param name="isOptional">True to treat a "forbidden" response as a missing file too.</param>
    /// <returns>Null if the file does not exist.</returns>
    public string? HashOf(Address address, bool isOptional)
    {
        SystemCrypto.Require();
        using var target = new HashOnly(address, reporter);
        try
        {
            fetcher.Download(address, target, new() { Trusted = true }, Interruption.Token);
            return target.Finish();
        }
        catch (SourceException failure)
            when (failure.Kind == SourceFailure.Absent || (isOptional && failure.IsForbidden))
        {
            return null;
        }
    }

    private sealed class HashOnly(Address address, IReporter reporter) : IDownloadTarget, IDisposable
    {
        private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        private bool isWebPage;

        public long Length { get; private set; }
        public long Total { get; private set; }

        public void Expect(long total) => Total = total;

        public void Append(ReadOnlySpan<byte> bytes)
        {
            isWebPage |= Length == 0 && bytes.TrimStart(" \t\r\n"u8).StartsWith("<"u8);
            Length += bytes.Length;
            if (Math.Max(Length, Total) > Limits.PackedArchive)
                throw SourceException.TooLarge(address, Limits.PackedArchive);
            hash.AppendData(bytes);
            reporter.ShowProgress(address.FileName, Length, Total);
        }

        public string Finish() =>
            isWebPage || Length == 0
                ? throw SourceException.Rejected(
                    $"{address} is a web page or empty, not a program or an archive",
                    "check `url`, and whether the server wants a login"
                )
                : Convert.ToHexStringLower(hash.GetCurrentHash());

        public void Dispose()
        {
            reporter.EndProgress(address.FileName);
            hash.Dispose();
        }
    }
}
