using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Text;

namespace GoShim.Automation.Publishing;

/// <summary>A release on github.com, or on GitHub Enterprise.</summary>
internal sealed class GitHubDestination(Repository repository, Api api, bool isAppToken) : DraftForge(repository, api)
{
    public static readonly string[] TokenVariables = ["GITHUB_TOKEN", "GH_TOKEN"];
    private static readonly string[] EnterpriseVariables = ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"];

    protected override string Name => "github";

    protected override string PageSizeParameter => "per_page";

    protected override bool ReportsPermissions => !isAppToken;

    public static IDestination From(DestinationSettings settings, ServiceClient client)
    {
        var repository = Forges.RepositoryOf(settings, Repository.GitHub);
        var site = repository.Site;
        // A token goes to another host only if the user's environment or git remote names that host. A file in the
        // repository is not trusted to name it.
        var isNamed = settings.IsNamedBy(site, "GITHUB_SERVER_URL", "GITHUB_API_URL", "GH_HOST");
        string[] variables =
        [
            .. site != Repository.GitHub && (isNamed || site == settings.Remote?.Site) ? EnterpriseVariables : [],
            .. site == Repository.GitHub || isNamed ? TokenVariables : [],
        ];
        var token = settings.NamedToken(variables)
            ?? settings.Token(variables)
            ?? throw Forges.NoToken(
                repository,
                "GITHUB_TOKEN",
                isOwnHost: site == Repository.GitHub || isNamed,
                "GH_HOST"
            );

        var root = Address.Parse(ApiOf(site, settings)).Join($"repos/{repository.Path}");
        var api = new Api(
            client,
            root,
            new("Authorization", $"Bearer {token}"),
            "check the repository, that the commit is pushed, and that the token may write its contents"
        );
        return new GitHubDestination(repository, api, isAppToken: token.StartsWith("ghs_", StringComparison.Ordinal));
    }

    /// <summary>
    /// Names the commit only if the tag does not exist yet. A workflow's token may not name a commit whose workflow
    /// files differ from those of the default branch.
    /// </summary>
    protected override string? TargetOf(ProductRelease release)
    {
        var tag = string.Join('/', release.Tag.Name.Split('/').Select(Uri.EscapeDataString));
        return Api.Has($"git/ref/tags/{tag}") ? null : release.Commit.Hash;
    }

    protected override string? HashOf(JsonElement asset)
    {
        if (asset.Text("state") != "uploaded")
            return null;
        return asset.Text("digest").Split(':') is ["sha256", var hash]
            ? hash
            : Api.HashOf(Api.At($"releases/assets/{asset.Number("id")}"));
    }

    protected override JsonElement Upload(JsonElement release, ReleaseFile file)
    {
        var address = Address.TryParse($"{release.Text("upload_url").Split('{')[0]}?name={file.Escaped}");
        string[] ownSites =
        [
            Api.Root.Site,
            Api.Root.Site.Replace("://api.", "://uploads."),
            Repository.Site.Replace("://", "://uploads."),
        ];
        if (address is null || !ownSites.Contains(address.Site))
            throw new GoShimException(
                $"{Repository} asks for uploads at {address?.Site}, which is not given its token",
                "tell whoever runs that server"
            );
        return Api.Send(HttpMethod.Post, address, new Upload(file.Path));
    }

    protected override string PathOf(JsonElement release, JsonElement asset) => $"releases/assets/{asset.Number("id")}";

    protected override JsonObject Publication(bool isLatest) =>
        new() { ["draft"] = false, ["make_latest"] = isLatest ? "true" : "false" };

    private static string ApiOf(string site, DestinationSettings settings)
    {
        var runnersSite = settings.Variable("GITHUB_SERVER_URL") is { } server
            ? DestinationSettings.SiteOf(server)
            : null;
        var isRunnersSite = site == (runnersSite ?? Repository.GitHub);
        var runnersApi = settings.Variable("GITHUB_API_URL");
        if (runnersApi is not null && (isRunnersSite || site == DestinationSettings.SiteOf(runnersApi)))
            return runnersApi;
        return site == Repository.GitHub ? "https://api.github.com" : $"{site}/api/v3";
    }
}
