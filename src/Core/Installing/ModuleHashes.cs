using GoShim.Core.Archives;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>
/// Works out the h1 of the module that an archive gives. That is how an archive's hash and a module's hash, which have
/// nothing in common, are compared. Each answer is kept in state.toml, so a later launch computes no hash.
/// </summary>
public sealed class ModuleHashes(ToolchainStore store, StateFile state, Lazy<RemoteServices> remote, IReporter reporter)
{
    internal string? Remembered(GoRelease release, string sha256) =>
        state.Get(StateTable.ModuleHashes, KeyOf(release, sha256));

    /// <summary>For an installed archive, from the list of its files that was written when it was verified.</summary>
    internal string OfInstalled(GoRelease release, string sha256)
    {
        if (Remembered(release, sha256) is { } h1)
            return h1;
        var files = store.HashesOf(release)?.Files()
            ?? throw new GoShimException($"the receipt of {release} is damaged", "run `goshim verify --repair`");
        return Remember(release, sha256, ToolchainModule.HashOfArchive(new(release, release.PlatformHere), files));
    }

    /// <summary>Downloads and verifies an archive, and installs nothing.</summary>
    internal string OfDownload(DownloadRequest request)
    {
        var release = request.Release;
        using var held = store.Lock(release.Name);
        // Another process may have done this while we waited for the lock.
        state.Forget();
        if (request.Known?.Sha256 is { } sha256 && Remembered(release, sha256) is { } h1)
            return h1;
        return remote.Value.DownloadFinder.FirstThatServes(request with { ArchiveOnly = true }, candidate =>
        {
            remote.Value.Downloader.RequireAllowed(candidate);
            reporter.Notice($"downloading {release} from {candidate.Location}, once, to check the installed one");
            var computed = remote.Value.Downloader.Run(release.Name, candidate, download =>
                Compute(request, candidate, download)
            );
            return Remember(release, candidate.Sha256!, computed);
        });
    }

    private static string KeyOf(GoRelease release, string sha256) => $"{release.Name} {sha256}";

    private string Compute(DownloadRequest request, DownloadCandidate candidate, GrowingFile download)
    {
        using var staging = store.NewStaging(request.Release.Name);
        var tree = InstallRun.Unpack(download, new(staging.Root, "go/"), candidate);
        return ToolchainModule.HashOfArchive(new(request.Release, request.Platform), tree.Files);
    }

    private string Remember(GoRelease release, string sha256, string h1)
    {
        state.TrySet(StateTable.ModuleHashes, KeyOf(release, sha256), h1);
        return h1;
    }
}
