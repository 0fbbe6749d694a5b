using GoShim.Core.Host;
using GoShim.Core.Sources;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>
/// Writes or extends a folder that can serve as an origin: verified archives, and an index.json that lists them.
/// </summary>
public sealed class MirrorWriter(Engine engine, string folder)
{
    private string IndexPath => Path.Join(folder, OriginIndex.FileName);

    /// <returns>The archive's entry, and false if the folder held the right bytes already.</returns>
    public (IndexFile File, bool IsNew) Add(Request request, Platform platform)
    {
        if (request is not (ExactRequest or SeriesRequest or ChannelRequest))
            throw new GoShimException(
                $"{request} is not a release on Go's download page, so it cannot be mirrored",
                "name a version, stable or oldstable"
            );
        Directory.CreateDirectory(folder);
        using var folderLock = FileLock.Acquire(
            Path.Join(folder, ".lock"),
            () => engine.Reporter.Notice($"waiting for another goshim that is writing {folder}"),
            Interruption.Token
        );
        var index = ReadIndex();

        var release = engine.Catalog.Newest(request, null, platform);
        var wanted = new Wanted(release, platform.For(release.Version)) { ArchiveOnly = true };
        var isNew = false;
        var file = engine.Offers.FirstThatServes(wanted, offer =>
        {
            var path = Path.Join(folder, offer.Location.FileName);
            isNew = !File.Exists(path) || Sha256.OfFile(path) != offer.Sha256;
            if (isNew)
                Download(offer, path, $"mirror-{release}-{wanted.Platform}");
            return new IndexFile(
                release,
                wanted.Platform,
                offer.Location.FileName,
                offer.Sha256!,
                new FileInfo(path).Length
            );
        });

        // The index follows the archive, so a reader is never promised a file that is not there.
        if (!index.Files.Contains(file))
            AtomicFile.Write(
                IndexPath,
                new ReleaseIndex([.. index.Files.Where(other => other.FileName != file.FileName), file]).ToJson()
            );
        return (file, isNew);
    }

    private void Download(Offer offer, string path, string key)
    {
        using var held = engine.Store.Lock(key);
        engine.Reporter.Notice($"downloading {offer.Location}");
        engine.Downloader.SaveAs(key, offer, path);
    }

    private ReleaseIndex ReadIndex() =>
        FileReader.Read(IndexPath, Limits.ReleaseIndex) is not { } bytes
            ? new([])
            : ReleaseIndex.TryParse(bytes)
                ?? throw new GoShimException(
                    $"{IndexPath} is not a list of Go releases",
                    "choose another folder, or remove that file"
                );
}
