using GoShim.Core.Locking;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

public sealed record InstallResult(Toolchain Toolchain, bool IsNew);

/// <summary>A file on this machine, and the SHA-256 that it must have.</summary>
public sealed record ArchiveFile(string Path, string Sha256);

/// <summary>Why a toolchain is being installed.</summary>
internal enum InstallTrigger
{
    /// <summary>A launch needs the toolchain, and that launch will show whether it runs.</summary>
    FirstUse,

    /// <summary>The user asked for it, so goshim checks that it runs.</summary>
    Command,

    /// <summary>Like <see cref="Command"/>, but the new toolchain replaces the installed one.</summary>
    Repair,
}

/// <summary>Puts one release into the store, whole and verified. It does not know who chose that release.</summary>
public sealed class Installer(
    ToolchainStore store,
    Deduplicator deduplicator,
    ReceiptCheck receipts,
    Confirmations confirmations,
    IReporter reporter,
    Lazy<RemoteServices> remote
)
{
    private readonly Dictionary<(GoRelease, KnownHashes?), Lazy<DownloadCandidate>> foundDownloads = [];

    public InstallResult InstallOnFirstUse(DownloadRequest download) =>
        NewRun(InstallTrigger.FirstUse).FromSources(download);

    /// <summary>
    /// Installs the release if it is missing, and checks that it runs. If the request is for an archive only, that
    /// replaces a tree which came as a module.
    /// </summary>
    public InstallResult Install(DownloadRequest download)
    {
        if (store.Find(download.Release) is not { } installed)
        {
            var result = NewRun(InstallTrigger.Command).FromSources(download);
            // Another goshim may have installed it meanwhile, for another project.
            if (!result.IsNew)
                RequireUsable(download);
            return result with { IsNew = true };
        }
        var receipt = store.ReceiptOf(download.Release);
        if (download.ArchiveOnly && receipt is { Source: InstallRun.ArchiveSource })
            RequireFullArchive(installed, receipt);
        var cameAsModule = receipt is { Sha256: null };
        if (cameAsModule && download.ArchiveOnly)
            return NewRun(InstallTrigger.Repair).FromSources(download);
        if (cameAsModule && ToolchainModule.LacksWasmSupport(download.Release))
            reporter.Notice(
                $"{installed.Name} came from a module proxy, so it has no misc/wasm; "
                    + $"`goshim install --full {download.Release.Request}` replaces it with the full archive"
            );
        RequireUsable(download);
        TreeCheck.RequireRuns(installed);
        return new(installed, IsNew: false);
    }

    /// <summary>Installs an archive that the user supplied, under the name in its VERSION file.</summary>
    public InstallResult Install(ArchiveFile file)
    {
        if (!File.Exists(file.Path))
            throw new GoShimException($"there is no file {file.Path}", "check the path");
        var result = NewRun(InstallTrigger.Command).FromArchive(file);
        if (result.IsNew)
            deduplicator.Share([result.Toolchain.Release!]);
        else
            confirmations.Record(result.Toolchain.Release!);
        return result;
    }

    /// <summary>
    /// Runs the steps of an install that come before the download, and throws the same errors as the install would.
    /// </summary>
    public DownloadCandidate FindDownload(DownloadRequest download)
    {
        // `why --all` may meet one release in many modules. A lazy value keeps a failure as well as a result.
        var key = (download.Release, download.Known);
        foundDownloads.TryAdd(key, new(() => ProbeSources(download)));
        return foundDownloads[key].Value;
    }

    /// <summary>
    /// Reinstalls the release from a download with the hash in its receipt. The old tree stays until the new one is
    /// complete.
    /// </summary>
    /// <param name="hashesOfLock">Called only if the toolchain has no receipt.</param>
    internal void Repair(GoRelease release, Func<KnownHashes?> hashesOfLock)
    {
        var receipt = store.ReceiptOf(release);
        if (receipt is { Source: InstallRun.ArchiveSource, Sha256: { } sha256 })
        {
            RepairFromArchive(release, new(receipt.Location, sha256));
            return;
        }
        var known = receipt is null ? hashesOfLock() : new(receipt.Sha256, receipt.H1, KnownHashes.EarlierReceipt);
        NewRun(InstallTrigger.Repair).FromSources(new(release, release.PlatformHere) { Known = known });
    }

    /// <summary>Replaces a toolchain with the release as a trusted source publishes it.</summary>
    internal void ReplaceWithPublished(GoRelease release) =>
        NewRun(InstallTrigger.Repair).FromSources(new(release, release.PlatformHere));

    /// <summary>The user's archive may hold their own build of Go, so it is never replaced unasked.</summary>
    private static void RequireFullArchive(Toolchain installed, Receipt receipt)
    {
        if (Directory.Exists(Path.Join(installed.Root, "api")))
            return;
        var request = installed.Release!.Request;
        throw new GoShimException(
            $"{installed.Name} came from {receipt.Location}, which is not a full archive",
            $"to replace it, run `goshim uninstall {request}` and then `goshim install --full {request}`"
        );
    }

    private void RequireUsable(DownloadRequest download)
    {
        if (download.Known is { } locked)
            receipts.AgreesWithLock(download.Release, locked, Effort.Download);
        else
            receipts.RequireTrusted(download.Release, ownLock: () => null, Effort.Download);
    }

    private DownloadCandidate ProbeSources(DownloadRequest download)
    {
        store.RequireWritable();
        return remote.Value.DownloadFinder.FirstThatServes(download, candidate =>
        {
            remote.Value.Downloader.RequireAvailable(candidate);
            return candidate;
        });
    }

    private InstallRun NewRun(InstallTrigger trigger) => new(trigger, store, deduplicator, remote.Value, reporter);

    /// <summary>
    /// Never falls back to a download source, because the archive may have been a custom build of that version.
    /// </summary>
    private void RepairFromArchive(GoRelease release, ArchiveFile archive)
    {
        if (!File.Exists(archive.Path))
            throw new GoShimException(
                $"{release} was installed from {archive.Path}, which is no longer there",
                $"put it back, or run `goshim uninstall {release.Request}` and install it again"
            );
        NewRun(InstallTrigger.Repair).FromArchive(archive);
    }
}
