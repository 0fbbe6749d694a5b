using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Text;

namespace GoShim.Automation.Publishing;

/// <summary>A release on github.com, or on GitHub Enterprise.</summary>
internal sealed class GitHubDestination(Repository repository, Api api, IReporter reporter, bool isAppToken)
    : DraftForge(repository, api)
{
    /// <summary>What GitHub answers to any question about the history of a repository that has none.</summary>
    private const int EmptyRepository = 409;

    protected override string Name => "github";

    protected override string PageSizeParameter => "per_page";

    protected override bool ReportsPermissions => !isAppToken;

    public static IDestination From(DestinationSettings settings, ServiceClient client)
    {
        var repository = Forges.RepositoryOf(settings, Repository.GitHub);
        var site = repository.Site;
        var variables = ForgeTokens.OfGitHub(site, settings);
        var token = settings.NamedToken(variables)
            ?? settings.Token(variables)
            ?? throw Forges.NoToken(
                repository,
                "GITHUB_TOKEN",
                isOwnHost: variables.Contains("GITHUB_TOKEN"),
                "GH_HOST"
            );

        var root = Address.Parse(ApiOf(site, settings)).Join($"repos/{repository.Path}");
        var api = new Api(
            client,
            root,
            new("Authorization", $"Bearer {token}"),
            "check the repository, that the commit is pushed, and that the token may write its contents"
        );
        return new GitHubDestination(
            repository,
            api,
            settings.Reporter,
            isAppToken: token.StartsWith("ghs_", StringComparison.Ordinal)
        );
    }

    protected override ForgeHistory HistoryOf(ProductRelease release)
    {
        var target = Api.Find($"git/ref/tags/{TagInPath(release)}", EmptyRepository)?.Field("object");
        // An annotated tag is an object of its own, which leads to the commit or, rarely, to another tag.
        for (var depth = 0; depth < Limits.Redirects && target?.Text("type") == "tag"; depth++)
            target = Api.Get($"git/tags/{Uri.EscapeDataString(target.Value.Text("sha"))}").Field("object");
        return ForgeHistory.Of(Repository, target?.Text("sha"), () =>
            Api.Find($"git/commits/{release.Commit.Hash}", EmptyRepository) is not null
        );
    }

    protected override void CheckWithoutTag(ForgeHistory history, ProductRelease release) =>
        history.WarnIfTagIsNotPushed(release, reporter);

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
                $"{Repository} asks for uploads at {address?.Site}, and goshim does not send your token to that host",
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
