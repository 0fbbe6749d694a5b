using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// A toolchain's zip that the real `go` has downloaded into the module cache. It is an untrusted local copy, and is
/// verified like a download from the module proxy.
/// </summary>
internal sealed class ModuleCache(Address zip, GoProxy goProxy) : ISource
{
    public PublishedForm Form => PublishedForm.Module;

    /// <returns>Null if Go's cache does not have it.</returns>
    public static ModuleCache? Holding(DownloadRequest downloadRequest, GoEnvironment go, GoProxy goProxy)
    {
        if (go.ModuleCache is not { } folder)
            return null;
        var path = Path.Join(folder, "cache", "download", ToolchainModule.ZipPath(downloadRequest));
        return File.Exists(path) ? new(Address.Parse(path), goProxy) : null;
    }

    public IReadOnlyList<GoRelease> Releases(Request? request, Platform? platform) =>
        goProxy.Releases(request, platform);

    public void Serve(DownloadRequest downloadRequest, Action<DownloadCandidate> use) =>
        use(goProxy.CandidateAt(zip, downloadRequest));
}
