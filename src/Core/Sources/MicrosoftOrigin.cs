using System.Text.Json;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Network;
using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// The download page of Microsoft's build, which has one assets.json for each series, release and revision.
/// </summary>
public sealed class MicrosoftOrigin(Settings settings, Fetcher fetcher) : ISource
{
    private const string Name = "microsoft";
    private readonly Dictionary<Request, Assets> seen = [];

    private sealed record Archive(Platform Platform, Address Location, string Sha256);

    private sealed record Assets(GoRelease Release, Address Manifest, List<Archive> Archives);

    public PublishedForm Form => PublishedForm.Archive;

    private Address Address => field ??= settings.AddressOf(Setting.MicrosoftOrigin);

    /// <summary>The page has no list. It can only say which one release a request means.</summary>
    public IReadOnlyList<GoRelease> Releases(Request? request, Platform? platform) =>
        request is MicrosoftRequest ? [AssetsOf(request).Release] : [];

    public void Serve(DownloadRequest downloadRequest, Action<DownloadCandidate> use)
    {
        var assets = AssetsOf(downloadRequest.Release.Request);
        var archive = assets.Archives.Find(archive => archive.Platform == downloadRequest.Platform)
            ?? throw SourceException.Absent(
                $"{assets.Manifest} has no archive for {downloadRequest.Platform}",
                "use upstream's build on this platform"
            );
        if (downloadRequest.Known is { Sha256: { } locked } known && locked != archive.Sha256)
            use(new(Name, archive.Location, known.Place) { Sha256 = locked });
        else
            use(new(Name, archive.Location, $"{assets.Manifest}") { Sha256 = archive.Sha256 });
    }

    internal Dictionary<string, string> Hashes(GoRelease release) =>
        AssetsOf(release.Request).Archives.ToDictionary(archive => $"{archive.Platform}", archive => archive.Sha256);

    private Assets AssetsOf(Request request)
    {
        if (seen.TryGetValue(request, out var known))
            return known;
        var assets = Fetch((MicrosoftRequest)request);
        seen[request] = assets;
        seen[assets.Release.Request] = assets;
        return assets;
    }

    private Assets Fetch(MicrosoftRequest request)
    {
        var manifest = Address.Join($"go{request.Version}.assets.json");
        var bytes = fetcher.Get(manifest, Limits.SmallFile, new() { Trusted = true });
        // An unknown link may lead to a web page rather than a 404.
        using var document = JsonReading.TryParse(bytes, JsonValueKind.Object)
            ?? throw SourceException.Absent($"{manifest} is not a release of Microsoft's build");

        var version = document.RootElement.Text("version");
        var release = GoRelease.FromMicrosoftVersion(version);
        if (release is null || !request.Allows(release))
            throw SourceException.Rejected(
                $"{manifest} describes {Wording.Quote(version)}, which is not {request}",
                "check the `microsoft-origin` setting"
            );
        var archives = document.RootElement.Items("arches").Select(ReadArchive).OfType<Archive>();
        return new(release, manifest, [.. archives.DistinctBy(archive => archive.Platform)]);
    }

    /// <returns>Null if the item is not a binary archive that can be checked.</returns>
    private Archive? ReadArchive(JsonElement item)
    {
        var target = item.Field("env");
        var platform = Platform.TryParse($"{target.Text("GOOS")}-{target.Text("GOARCH")}");
        var sha256 = item.Text("sha256").ToLowerInvariant();
        var url = item.Text("url");
        var location = Paths.IsPlainName(url) ? Address.Join(url) : Address.TryParse(url);
        if (platform is null || location is null || !Sha256.IsHex(sha256))
            return null;
        var serverNamesLocalFile = location.IsLocal && !Address.IsLocal;
        if (serverNamesLocalFile)
            return null;
        // The server may repeat the configured path.
        var isOnSameSite = !location.IsLocal && location.Site == Address.Site && !Paths.IsPlainName(url);
        return new(platform, isOnSameSite ? location.WithHiddenFolder() : location, sha256);
    }
}
