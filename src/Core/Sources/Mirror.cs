using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>An untrusted copy of the download page's archives. The hash comes from the lock or the origin.</summary>
public sealed class Mirror(Address address, Origin origin) : ISource
{
    public const string Name = "mirror";

    public Address Address => address;

    public PublishedForm Form => PublishedForm.Archive;

    public IReadOnlyList<GoRelease> Releases(Request? request, Platform? platform) =>
        origin.Releases(request, platform);

    public void Serve(DownloadRequest downloadRequest, Action<DownloadCandidate> use) =>
        use(CandidateFor(downloadRequest));

    private DownloadCandidate CandidateFor(DownloadRequest downloadRequest)
    {
        // With a locked hash the origin need not be reachable.
        if (downloadRequest.Known is { Sha256: { } locked } known)
        {
            var fileName = downloadRequest.Platform.ArchiveName(downloadRequest.Release.Version);
            return new(Name, address.Join(fileName), known.Place) { Sha256 = locked };
        }
        var original = origin.CandidateFor(downloadRequest);
        return original with { Source = Name, Location = address.Join(original.Location.FileName) };
    }
}
