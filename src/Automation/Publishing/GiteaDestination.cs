using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Processes;
using GoShim.Core.Text;

namespace GoShim.Automation.Publishing;

/// <summary>
/// A release on a Gitea or Forgejo server. Gitea has no "latest" flag: it chooses the latest release by date.
/// </summary>
internal sealed class GiteaDestination(Repository repository, Api api) : DraftForge(repository, api)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestWaitForFirstPush = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestWaitForTag = TimeSpan.FromSeconds(5);

    protected override string Name => "gitea";

    protected override string PageSizeParameter => "limit";

    public static IDestination From(DestinationSettings settings, ServiceClient client)
    {
        var repository = Forges.RepositoryOf(settings, publicSite: null);
        var variables = ForgeTokens.OfGitea(repository.Site, settings);
        var token = settings.NamedToken(variables)
            ?? settings.Token(variables)
            ?? throw Forges.NoToken(repository, "GITEA_TOKEN", isOwnHost: variables.Length > 0, "GITEA_HOST");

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

    protected override ForgeHistory HistoryOf(ProductRelease release)
    {
        var tagCommit = Api.Find($"tags/{TagInPath(release)}")?.Field("commit").Text("sha");
        return ForgeHistory.Of(Repository, tagCommit, () =>
            Api.Find($"git/commits/{release.Commit.Hash}?stat=false&files=false&verification=false") is not null
        );
    }

    /// <summary>Pushing a tag makes Gitea publish the draft of that name, however few of its files are there.</summary>
    protected override void CheckWithoutTag(ForgeHistory history, ProductRelease release)
    {
        if (release.HasLocalTag)
            throw new GoShimException(
                $"the tag {release.Tag.Name} is not pushed to {Repository}, and pushing it later could make an "
                    + "unfinished release public",
                $"run `{release.PushCommand}`"
            );
    }

    /// <summary>
    /// `git push` returns before Gitea's queue has handled the push. Until then a new repository counts as empty, and
    /// a draft would be published as soon as the queue reached its tag.
    /// </summary>
    protected override void WaitUntilReadyForDraft(ForgeHistory history, ProductRelease release)
    {
        if (!WaitFor(() => Api.Get("").Field("empty").ValueKind != JsonValueKind.True, LongestWaitForFirstPush))
            throw new GoShimException(
                $"{Repository} still counts as empty, and Gitea makes no release in an empty repository",
                "push a branch to it, and run this again"
            );
        // Only the tag's web page shows that the queue has reached it. A private repository's pages take no token, so
        // there the whole time passes.
        var page = Address.Parse($"{Repository}/releases/tag/{TagInPath(release)}");
        if (history.HasTag)
            WaitFor(() => Api.Shows(page), LongestWaitForTag);
    }

    /// <returns>False if the time ran out.</returns>
    private static bool WaitFor(Func<bool> isReady, TimeSpan longest)
    {
        var watch = Stopwatch.StartNew();
        while (!isReady())
        {
            if (watch.Elapsed > longest)
                return false;
            Interruption.Token.WaitHandle.WaitOne(Pause);
            Interruption.ThrowIfReceived();
        }
        return true;
    }

    /// <summary>
    /// Gitea stores no hash, so the file is downloaded and hashed. The download always uses the repository's host, even
    /// if the asset's URL names another host.
    /// </summary>
    protected override string? HashOf(JsonElement asset)
    {
        var named = Address.TryParse(asset.Text("browser_download_url"));
        var path = named?.ToString()[named.Site.Length..] ?? $"/attachments/{asset.Text("uuid")}";
        return Api.HashOf(Address.Parse(Repository.Site + path)) ?? "missing";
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
