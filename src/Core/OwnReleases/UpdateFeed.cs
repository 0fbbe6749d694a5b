using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Network;
using GoShim.Core.Signing;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.OwnReleases;

/// <summary>
/// goshim's own published releases, in the layout of GitHub or of Gitea. No content is trusted until its signature has
/// been verified with a trusted key.
/// </summary>
public sealed class UpdateFeed(
    UpdateSource source,
    Fetcher fetcher,
    Downloader downloader,
    ToolchainStore store,
    TrackedEnvironment environment
)
{
    private const string DownloadKey = "selfupdate";
    private const string LatestOnGitHub = "latest/download";
    private const string LatestOnGitea = "download/latest";
    private string latestFolder = LatestOnGitHub;
    private GitHubAssets? privateAssets;

    public Address Address => source.Address;

    /// <summary>The signed checksums of one version, or of the latest.</summary>
    public Checksums Open(SemanticVersion? version)
    {
        if (version is null)
            return OpenLatest();
        var place = $"release {version.Tag} at {Address}";
        var checksums = source.Keys.Open(ReadChecksums(version), name => TryRead(version, name), place);
        if (checksums.Version == version)
            return checksums;
        throw new GoShimException(
            $"{place} is signed as {checksums.Version.Tag}, so it is not the release that was asked for",
            "do not use it; tell whoever runs that server"
        );
    }

    /// <summary>Saves one file of a release, checked against its signed hash.</summary>
    public void Download(Checksums release, string name, string path)
    {
        var tag = release.Version.Tag;
        var hash = release.HashOf(name)
            ?? throw new GoShimException(
                $"release {tag} has no file for this platform ({name})",
                "choose another with --version, or build from source"
            );
        void SaveFrom(SemanticVersion? version)
        {
            var location = Locate(version, name) ?? throw SourceException.Absent($"release {tag} lacks {name}");
            var candidate = new DownloadCandidate("release", location.Address, $"the signed {Checksums.Name}")
            {
                Sha256 = hash,
                Fetch = location.Options,
            };
            downloader.SaveAs(DownloadKey, candidate, path, AtomicFile.Executable);
        }

        using var held = store.Lock(DownloadKey);
        try
        {
            SaveFrom(release.Version);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Absent)
        {
            SaveFrom(version: null); // A plain server may hold only the latest.
        }
    }

    private Checksums OpenLatest()
    {
        Checksums Check(byte[] content) =>
            source.Keys.Open(content, name => TryRead(null, name), $"the latest release at {Address}");

        var first = ReadChecksums(version: null);
        try
        {
            return Check(first);
        }
        catch (GoShimException)
        {
            // "Latest" may have moved between the requests for the checksums and for their signature.
            var again = GoShimException.IgnoringErrors(() => ReadChecksums(version: null));
            if (again is null || again.AsSpan().SequenceEqual(first))
                throw;
            return Check(again);
        }
    }

    private byte[] ReadChecksums(SemanticVersion? version)
    {
        // Try the public download URL first. It does not use the API, whose hourly rate limit a whole office may share.
        var content = TryRead(version, Checksums.Name);
        if (content is null && SwitchToPrivateRoute())
            content = TryRead(version, Checksums.Name);
        if (content is null && version is null && SwitchToGiteasLayout())
            content = TryRead(version, Checksums.Name);
        var release = version is null ? "latest release" : $"release {version.Tag}";
        return content
            ?? throw new GoShimException(
                $"{Address} has no {release}",
                "check the version and `update-url`; a private GitHub repository needs GITHUB_TOKEN"
            );
    }

    /// <returns>False if GitHub's API cannot be used for this address, or is already in use.</returns>
    private bool SwitchToPrivateRoute()
    {
        if (privateAssets is not null)
            return false;
        privateAssets = GitHubAssets.For(Address, environment, fetcher);
        return privateAssets is not null;
    }

    /// <returns>False if the server is known to be GitHub, or Gitea's layout is already in use.</returns>
    private bool SwitchToGiteasLayout()
    {
        if (Address.Site == "https://github.com" || latestFolder == LatestOnGitea)
            return false;
        latestFolder = LatestOnGitea;
        return true;
    }

    private byte[]? TryRead(SemanticVersion? version, string name) =>
        Locate(version, name) is { } location
            ? fetcher.TryGet(location.Address, Limits.SmallFile, location.Options)
            : null;

    private AssetLocation? Locate(SemanticVersion? version, string name)
    {
        if (privateAssets is not null)
            return privateAssets.Locate(version, name);
        var folder = version is null ? latestFolder : $"download/{version.Tag}";
        return new(Address.Join($"{folder}/{name}"), new());
    }
}
