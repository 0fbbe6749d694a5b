using System.Text.Json;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// The download page of Microsoft's build, which has one assets.json for each series, release and revision.
/// </summary>
public sealed class MicrosoftOrigin(Address address, Fetcher fetcher)
{
    private readonly Dictionary<Request, Assets> seen = [];

    private sealed record Assets(
        Release Release,
        Address Manifest,
        Dictionary<string, (Address Location, string Sha256)> Archives
    );

    public Release Resolve(MicrosoftRequest request) => Load(request).Release;

    public Dictionary<string, string> Hashes(Release release) =>
        Load(release.Request).Archives.ToDictionary(pair => pair.Key, pair => pair.Value.Sha256);

    public Offer OfferFor(Wanted wanted)
    {
        var assets = Load(wanted.Release.Request);
        if (!assets.Archives.TryGetValue(wanted.Platform.ToString(), out var archive))
            throw SourceException.Absent(
                $"{assets.Manifest} has no archive for {wanted.Platform}",
                "use upstream's build on this platform"
            );
        return new(
            "microsoft",
            archive.Location,
            wanted.Known?.Sha256 is null ? assets.Manifest.ToString() : wanted.Known.Place
        )
        {
            Sha256 = wanted.Known?.Sha256 ?? archive.Sha256,
        };
    }

    private Assets Load(Request request)
    {
        if (seen.TryGetValue(request, out var known))
            return known;
        var manifest = address.Join($"go{((MicrosoftRequest)request).Version}.assets.json");
        // An unknown link may lead to a web page rather than a 404.
        using var document = JsonReading.TryParse(
            fetcher.Get(manifest, Limits.SmallFile, new() { Trusted = true }),
            JsonValueKind.Object
        ) ?? throw SourceException.Absent($"{manifest} is not a release of Microsoft's build");
        var version = document.RootElement.Text("version");
        if (Release.FromMicrosoftVersion(version) is not { } release || !request.Allows(release))
            throw SourceException.Rejected(
                $"{manifest} describes {Wording.Quote(version)}, which is not {request}",
                "check the `microsoft-origin` setting"
            );

        var assets = new Assets(release, manifest, []);
        foreach (var item in document.RootElement.Items("arches"))
        {
            var (url, sha256) = (item.Text("url"), item.Text("sha256").ToLowerInvariant());
            var location = Paths.IsPlainName(url) ? address.Join(url) : Address.TryParse(url);
            if (
                Platform.TryParse($"{item.Field("env").Text("GOOS")}-{item.Field("env").Text("GOARCH")}")
                    is { } platform
                && Sha256.IsHex(sha256)
                && location is not null
                && (address.IsLocal || !location.IsLocal)
            )
            {
                assets.Archives.TryAdd(platform.ToString(), (location, sha256));
            }
        }
        return seen[request] = seen[release.Request] = assets;
    }
}
