using System.Security.Cryptography;
using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Trust;

namespace GoShim.Core.Installing;

/// <summary>
/// Fetches any file by the rules of a toolchain's download: resumed, limited, and checked before it is opened.
/// </summary>
public sealed class FileDownloader(Downloader downloader, Fetcher fetcher, IReporter reporter)
{
    /// <summary>Unpacks an archive into the folder, or puts a bare file there, which may come compressed.</summary>
    /// <param name="key">The name of a lock that the caller holds.</param>
    /// <param name="bareName">What to call a file that is no archive.</param>
    /// <returns>The names of the files and links; null for a bare one.</returns>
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

    /// <summary>For a lock, which will believe it.</summary>
    /// <param name="isOptional">True to take a refusal, too, for its absence.</param>
    /// <returns>Null if it is not there.</returns>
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
