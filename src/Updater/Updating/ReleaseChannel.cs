using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Updater.Signing;

namespace GoShim.Updater.Updating;

/// <summary>
/// goshim's published releases, in GitHub's layout. Nothing is believed until a trusted key's signature has been
/// checked.
/// </summary>
public sealed class ReleaseChannel
{
    private readonly Engine engine;
    private readonly TrustedKeys keys;
    private GitHubAssets? privateAssets;

    public ReleaseChannel(Engine engine, OwnBuild build)
    {
        var (url, trusted) = (
            build.ValueOf(Setting.UpdateUrl, engine.Settings),
            build.ValueOf(Setting.UpdateKeys, engine.Settings)
        );
        if (url.Items.Count == 0 || trusted.Items.Count == 0)
        {
            throw new GoShimException(
                $"this build of goshim was given no {(url.Items.Count == 0 ? "place to find releases" : "key to check releases with")}",
                "set `update-url` and `update-keys` with `goshim config set`, or build again from a newer checkout"
            );
        }
        (this.engine, Address, keys) = (engine, Address.Parse(url.Text), new(trusted.Items, engine.Ed25519.Value));
    }

    public Address Address { get; }

    /// <summary>The signed checksums of one version, or of the latest.</summary>
    public Checksums Open(SemanticVersion? version)
    {
        var content = ReadChecksums(version);
        var place = version is null ? $"the latest release at {Address}" : $"release {version.Tag} at {Address}";
        Checksums checksums;
        try
        {
            checksums = keys.Open(content, name => TryRead(version, name), place);
        }
        catch (GoShimException)
            when (version is null && ReadChecksums(null) is var again && !again.AsSpan().SequenceEqual(content))
        {
            // "Latest" moved between the two requests.
            checksums = keys.Open(again, name => TryRead(null, name), place);
        }
        return version is null || checksums.Version == version
            ? checksums
            : throw new GoShimException(
                $"{place} is signed as {checksums.Version.Tag}, so it is not the release that was asked for",
                "do not use it; tell whoever runs that server"
            );
    }

    /// <summary>Saves one file of a release, checked against its signed hash.</summary>
    public void Download(Checksums release, string name, string path)
    {
        const string Key = "selfupdate";
        var hash = release.HashOf(name)
            ?? throw new GoShimException(
                $"release {release.Version.Tag} has no file for this platform ({name})",
                "choose another with --version, or build from source"
            );
        using var held = engine.Store.Lock(Key);
        void From(SemanticVersion? version)
        {
            var (location, options) = Locate(version, name)
                ?? throw SourceException.Absent($"release {release.Version.Tag} lacks {name}");
            engine.Downloader.SaveAs(
                Key,
                new("release", location, $"the signed {Checksums.Name}") { Sha256 = hash, Fetch = options },
                path,
                AtomicFile.Executable
            );
        }
        try
        {
            From(release.Version);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Absent)
        {
            From(null); // A plain server may hold only the latest.
        }
    }

    private byte[] ReadChecksums(SemanticVersion? version)
    {
        // The public route comes first: it needs no API, and so has no hourly limit for an office to share.
        var content = TryRead(version, Checksums.Name);
        if (content is null && privateAssets is null && (privateAssets = GitHubAssets.For(Address, engine)) is not null)
            content = TryRead(version, Checksums.Name);
        return content
            ?? throw new GoShimException(
                $"{Address} has no {(version is null ? "latest release" : $"release {version.Tag}")}",
                "check the version and `update-url`; a private GitHub repository needs GITHUB_TOKEN"
            );
    }

    private byte[]? TryRead(SemanticVersion? version, string name) =>
        Locate(version, name) is var (location, options)
            ? engine.Fetcher.TryGet(location, Limits.SmallFile, options)
            : null;

    private (Address Location, FetchOptions Options)? Locate(SemanticVersion? version, string name) =>
        privateAssets is not null
            ? privateAssets.Locate(version, name)
            : (Address.Join(version is null ? $"latest/download/{name}" : $"download/{version.Tag}/{name}"), new());
}
