using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Text;

namespace GoShim.Automation.Publishing;

/// <summary>A release on a Gitea server. Gitea has no "latest" flag: it chooses the latest release by date.</summary>
internal sealed class GiteaDestination(Repository repository, Api api) : DraftForge(repository, api)
{
    protected override string Name => "gitea";

    protected override string PageSizeParameter => "limit";

    public static IDestination From(DestinationSettings settings, ServiceClient client)
    {
        var repository = Forges.RepositoryOf(settings, publicSite: null);
        var isOwnHost = repository.Site == settings.Remote?.Site || settings.IsNamedBy(repository.Site, "GITEA_HOST");
        string[] variables = isOwnHost ? ["GITEA_TOKEN"] : [];
        var token = settings.NamedToken(variables)
            ?? settings.Token(variables)
            ?? throw Forges.NoToken(repository, "GITEA_TOKEN", isOwnHost, "GITEA_HOST");

        // Gitea may be served under a path prefix. Only the last two parts of the path name the repository.
        var parts = repository.Path.Split('/');
        var root = Address
            .Parse(repository.Site)
            .Join(string.Join('/', [.. parts[..^2], "api/v1/repos", .. parts[^2..]]));
        var api = new Api(
            client,
            root,
            new("Authorization", $"token {token}"),
            "check the repository, that the commit is pushed, and that the token may write to it"
        );
        return new GiteaDestination(repository, api);
    }

    /// <summary>
    /// Gitea stores no hash, so the file is downloaded and hashed. The download always uses the repository's host, even
    /// if the asset's URL names another host.
    /// </summary>
    protected override string? HashOf(JsonElement asset)
    {
        var named = Address.TryParse(asset.Text("browser_download_url"));
        var path = named?.ToString()[named.Site.Length..] ?? $"/attachments/{asset.Text("uuid")}";
        return Api.HashOf(Address.Parse(Repository.Site + path)) ?? "not to be had";
    }

    protected override JsonElement Upload(JsonElement release, ReleaseFile file) =>
        Api.Send(
            HttpMethod.Post,
            Api.At($"releases/{release.Number("id")}/assets?name={file.Escaped}"),
            new Upload(file.Path, "attachment")
        );

    protected override string PathOf(JsonElement release, JsonElement asset) =>
        $"releases/{release.Number("id")}/assets/{asset.Number("id")}";

    protected override JsonObject Publication(bool isLatest) => new() { ["draft"] = false };
}
