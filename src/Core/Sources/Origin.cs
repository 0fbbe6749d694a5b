using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>The download page, such as go.dev/dl. Its index is trusted for each archive's hash.</summary>
public sealed class Origin(OriginIndex index) : ISource
{
    public const string Name = "origin";

    public PublishedForm Form => PublishedForm.Archive;

    public IReadOnlyList<GoRelease> Releases(Request? request, Platform? platform)
    {
        if (request is null)
            return index.Full.Releases(platform);
        return index.ShortestThat(list => request.Pick(list.Releases(platform)) is not null).Releases(platform);
    }

    public void Serve(DownloadRequest downloadRequest, Action<DownloadCandidate> use) =>
        use(CandidateFor(downloadRequest));

    internal void AskOnlyBriefly() => index.AskOnlyBriefly();

    internal DownloadCandidate CandidateFor(DownloadRequest downloadRequest)
    {
        var file = FileFor(downloadRequest);
        var verifiedBy = $"the index of {index.Address}";
        if (downloadRequest.Known is { Sha256: not null } known)
        {
            if (known.Sha256 != file.Sha256)
                throw SourceException.Contradicts(verifiedBy, known.Place, file.FileName, known.Sha256, file.Sha256);
            verifiedBy += $" and {known.Place}";
        }
        return new(Name, index.Address.Join(file.FileName), verifiedBy) { Sha256 = file.Sha256, Size = file.Size };
    }

    private IndexFile FileFor(DownloadRequest downloadRequest)
    {
        IndexFile? FindIn(GoReleaseIndex list) => list.Find(downloadRequest.Release, downloadRequest.Platform);
        var file = FindIn(index.ShortestThat(list => FindIn(list) is not null))
            ?? throw SourceException.Absent(
                $"{index.Address} lists no {downloadRequest.Release} for {downloadRequest.Platform}"
            );
        if (!file.IsVerifiable)
            throw SourceException.Rejected(
                $"{index.Address} gives no SHA-256 for {file.FileName}, so it cannot be verified",
                "choose a newer release"
            );
        return file;
    }
}
