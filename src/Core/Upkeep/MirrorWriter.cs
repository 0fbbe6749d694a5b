using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Upkeep;

/// <summary>An archive in a mirror. IsNew is false if the folder already had the file with the right hash.</summary>
public sealed record MirroredFile(IndexFile File, string Path, bool IsNew);

/// <summary>
/// Writes or extends a folder that can serve as an origin: verified archives, and an index.json that lists them.
/// </summary>
public sealed class MirrorWriter(
    Catalog catalog,
    DownloadFinder downloadFinder,
    Downloader downloader,
    ToolchainStore store,
    IReporter reporter
)
{
    public List<MirroredFile> Write(string folder, List<Request> requests, List<Platform> platforms, Batch batch)
    {
        List<MirroredFile> files = [];
        foreach (var request in requests)
            files.AddRange(batch.Collect(platforms, platform => Add(folder, request, platform)));
        return files;
    }

    private MirroredFile Add(string folder, Request request, Platform platform)
    {
        if (request is not (ExactRequest or SeriesRequest or ChannelRequest))
            throw new GoShimException(
                $"{request} is not a release on Go's download page, so it cannot be mirrored",
                "name a version, stable or oldstable"
            );
        Directory.CreateDirectory(folder);
        using var folderLock = FileLock.Acquire(Path.Join(folder, ".lock"), reporter, $"writing {folder}");
        var indexPath = Path.Join(folder, OriginIndex.FileName);
        var index = MirrorIndex.Read(indexPath);

        var release = catalog.Newest(request, platform: platform);
        var downloadRequest = new DownloadRequest(release, platform.For(release.Version)) { ArchiveOnly = true };
        var mirrored = downloadFinder.FirstThatServes(downloadRequest, candidate =>
            Save(candidate, downloadRequest, folder)
        );

        // Write the index after the archive, so that the index never lists a missing file.
        if (index.Add(mirrored.File))
            AtomicFile.WriteText(indexPath, index.ToJson());
        return mirrored;
    }

    private MirroredFile Save(DownloadCandidate candidate, DownloadRequest downloadRequest, string folder)
    {
        var name = candidate.Location.FileName;
        var path = Path.Join(folder, name);
        var isNew = !Path.Exists(path);
        if (!isNew && Sha256.OfFile(path) != candidate.Sha256)
            throw new GoShimException(
                $"{path} is not the published archive of that name, and goshim does not overwrite it",
                "move that file away, or choose another folder"
            );
        if (isNew)
        {
            var key = $"mirror-{downloadRequest.Release}-{downloadRequest.Platform}";
            using var held = store.Lock(key);
            reporter.Notice($"downloading {candidate.Location}");
            downloader.SaveAs(key, candidate, path);
        }
        var file = new IndexFile(
            downloadRequest.Release,
            downloadRequest.Platform,
            name,
            candidate.Sha256!,
            new FileInfo(path).Length
        );
        return new(file, path, isNew);
    }
}
