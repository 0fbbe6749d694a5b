using System.Text.Json;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Text;
using GoShim.Updater.Signing;

namespace GoShim.Updater.Updating;

/// <summary>
/// A private repository's release files, which GitHub gives only through its API. The token goes to that one host.
/// </summary>
internal sealed class GitHubAssets(Address releases, string token, Fetcher fetcher)
{
    private readonly Dictionary<string, Dictionary<string, long>> assetsByRelease = [];

    /// <returns>Null unless the address is github.com's and there is a token.</returns>
    public static GitHubAssets? For(Address address, Engine engine) =>
        address.ToString().TrimEnd('/').Split('/')
            is ["https:", "", "github.com", var owner, var repository, "releases"]
        && engine.Surroundings.Variable("GITHUB_TOKEN") is { } token
            ? new(
                Address.Parse($"https://api.github.com/repos/{owner}/{repository}/releases"),
                token.Trim(),
                engine.Fetcher
            )
            : null;

    // The address is built from the asset's number, never taken from the answer, which could name any host.
    public (Address Location, FetchOptions Options)? Locate(SemanticVersion? version, string name) =>
        Assets(version is null ? "latest" : $"tags/{version.Tag}").TryGetValue(name, out var id)
            ? (releases.Join($"assets/{id}"), new() { Bearer = token, Accept = "application/octet-stream" })
            : null;

    private Dictionary<string, long> Assets(string release)
    {
        if (assetsByRelease.TryGetValue(release, out var known))
            return known;
        var answer = fetcher.TryGet(
            releases.Join(release),
            Limits.ReleaseIndex,
            new() { Bearer = token, Accept = "application/vnd.github+json" }
        );
        using var document = JsonReading.TryParse(answer ?? [], JsonValueKind.Object);
        return assetsByRelease[release] = (document?.RootElement.Items("assets") ?? [])
            .DistinctBy(asset => asset.Text("name"))
            .ToDictionary(asset => asset.Text("name"), asset => asset.Number("id"));
    }
}
