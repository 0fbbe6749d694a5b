using System.Text.Json;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.OwnReleases;

/// <summary>Where a release's file is, and how to ask for it.</summary>
internal sealed record AssetLocation(Address Address, FetchOptions Options);

/// <summary>
/// The release files of a private repository, which GitHub serves only through its API. The token is sent only to the
/// API host.
/// </summary>
internal sealed class GitHubAssets(Address releases, string token, Fetcher fetcher)
{
    private readonly Dictionary<string, Dictionary<string, long>> assetsByRelease = [];

    /// <returns>Null unless the address is github.com's and there is a token.</returns>
    public static GitHubAssets? For(Address address, TrackedEnvironment environment, Fetcher fetcher)
    {
        var parts = address.Plain.TrimEnd('/').Split('/');
        if (parts is not ["https:", "", "github.com", var owner, var repository, "releases"])
            return null;
        if (environment.Variable("GITHUB_TOKEN") is not { } token)
            return null;
        return new(Address.Parse($"https://api.github.com/repos/{owner}/{repository}/releases"), token.Trim(), fetcher);
    }

    // The address is built from the asset's ID. A URL from the response is never used, because it could name any host.
    public AssetLocation? Locate(SemanticVersion? version, string name)
    {
        var release = version is null ? "latest" : $"tags/{version.Tag}";
        if (!assetsByRelease.ContainsKey(release))
            assetsByRelease[release] = FetchAssets(release);
        if (!assetsByRelease[release].TryGetValue(name, out var id))
            return null;
        return new(releases.Join($"assets/{id}"), new() { Bearer = token, Accept = "application/octet-stream" });
    }

    /// <summary>Each asset's ID, by file name.</summary>
    private Dictionary<string, long> FetchAssets(string release)
    {
        var options = new FetchOptions { Bearer = token, Accept = "application/vnd.github+json" };
        var answer = fetcher.TryGet(releases.Join(release), Limits.Listing, options);
        using var document = JsonReading.TryParse(answer ?? [], JsonValueKind.Object);
        var ids = new Dictionary<string, long>();
        foreach (var asset in document?.RootElement.Items("assets") ?? [])
            ids.TryAdd(asset.Text("name"), asset.Number("id"));
        return ids;
    }
}
