using System.Text.Json.Nodes;

namespace GoShim.Tests.Publishing;

/// <summary>GitHub, under its real host names, with the repository o/app.</summary>
public sealed class FakeGitHub() : FakeService("github.com", "api.github.com", "uploads.github.com")
{
    private readonly List<Asset> assets = [];
    private int lastId;

    private sealed record Asset(int Id, int Release, string Name, byte[] Bytes);

    /// <summary>If set, every request and answer is checked against it.</summary>
    public GitHubSchema Schema { get; set; }

    public bool IsImmutable { get; set; }

    /// <summary>If true, o/app is an old name, which leads to the repository's number.</summary>
    public bool IsRenamed { get; set; }

    public bool GivesDigests { get; set; } = true;
    public string UploadHost { get; set; } = "uploads.github.com";

    public override IEnumerable<(string, byte[])> Published =>
        assets.Where(asset => !(bool)ReleaseOf($"{asset.Release}")["draft"]).Select(asset => (asset.Name, asset.Bytes));

    public override void Reset()
    {
        base.Reset();
        assets.Clear();
    }

    public JsonObject Add(string tag, bool draft)
    {
        var id = ++lastId;
        Releases.Insert(
            0,
            new()
            {
                ["id"] = id,
                ["tag_name"] = tag,
                ["draft"] = draft,
                ["url"] = $"https://api.github.com/repos/o/app/releases/{id}",
                ["html_url"] = $"https://github.com/o/app/releases/tag/{tag}",
                ["upload_url"] = $"https://{UploadHost}/repos/o/app/releases/{id}/assets{{?name,label}}",
            }
        );
        return Releases[0];
    }

    /// <summary>The "latest" that the last request to publish asked for.</summary>
    public string MakeLatest { get; private set; }

    protected override Reply Answer(WebRequest request)
    {
        var parts = request.Target.Split('/').Select(Uri.UnescapeDataString).ToList();
        if (parts is [_, "o", "app", "releases", "latest", "download", var file])
            return new(302, Headers: $"Location: /o/app/releases/download/{Latest}/{file}\r\n");
        if (parts is [_, "o", "app", "releases", "download", var tag, var name])
            return Download(request, tag, name);
        if (IsRenamed && request["Host"] != UploadHost && request.Target.Split("/repos/o/app") is ["", var moved])
            return new(request.Method == "GET" ? 301 : 307, Headers: $"Location: /repositories/7{moved}\r\n");
        request = request.Target.Split("/repositories/7") is ["", var rest]
            ? request with
            {
                Target = $"/repos/o/app{rest}",
            }
            : request;
        var reply = IsAllowed(request) ? Route(request) : Refusal(401, $"Bad credentials: {request["Authorization"]}");
        Schema?.Check(request, reply);
        return reply;
    }

    private string Latest => (string)Releases.Find(release => !(bool)release["draft"])?["tag_name"] ?? "none";

    private static bool IsAllowed(WebRequest request) =>
        request["Authorization"] is $"Bearer {Token}" or $"token {Token}";

    private JsonObject ReleaseOf(string id) => Releases.Single(release => $"{release["id"]}" == id);

    private Reply Download(WebRequest request, string tag, string name)
    {
        var release = Releases.Find(each =>
            (string)each["tag_name"] == tag && (!(bool)each["draft"] || IsAllowed(request))
        );
        return assets.Find(asset => asset.Release == (int?)release?["id"] && asset.Name == name) is { } found
            ? new(200, found.Bytes)
            : new(404);
    }

    private Reply Route(WebRequest request)
    {
        // gh's one query is for a draft, and the tests run gh only when there is none.
        if (request.Path == "/graphql")
            return Json(200, JsonNode.Parse("""{"data":{"repository":{"release":null}}}"""));
        if (request.Path.Split("/repos/o/app") is not ["", var rest])
            return Refusal(404, "Not Found");
        return (request.Method, rest.Split('/')[1..]) switch
        {
            ("GET", []) => Json(200, new JsonObject { ["permissions"] = new JsonObject { ["push"] = true } }),
            // Every tag is annotated, and its object's hash is its commit's, backwards.
            ("GET", ["git", "ref", "tags", .. var tag]) when Tags.TryGetValue(string.Join('/', tag), out var commit) =>
                PointingAt("tag", string.Concat(commit.Reverse())),
            ("GET", ["git", "tags", var hash]) => PointingAt("commit", string.Concat(hash.Reverse())),
            ("GET", ["git", "commits", var hash]) when HasCommits => Json(200, new JsonObject { ["sha"] = hash }),
            ("POST" or "PATCH", ["releases"] or ["releases", _])
                when NamesCommitOfPushedTag(JsonNode.Parse(request.Body)) => Refusal(
                403,
                "Resource not accessible by integration"
            ),
            ("GET", ["releases"]) => Page(request, Releases.Select(WithAssets)),
            ("GET" or "HEAD", ["releases", "tags", var tag]) => Releases.Find(each =>
                (string)each["tag_name"] == tag && !(bool)each["draft"]
            )
                is { } found
                ? Json(200, WithAssets(found))
                : Refusal(404, "Not Found"),
            ("POST", ["releases"]) => Create(JsonNode.Parse(request.Body)),
            ("PATCH", ["releases", var id]) => Change(ReleaseOf(id), JsonNode.Parse(request.Body)),
            ("GET", ["releases", "assets", var id]) => new(200, assets.Single(asset => $"{asset.Id}" == id).Bytes),
            ("GET", ["releases", var id, "assets"]) => Page(request, AssetsOf(id)),
            ("POST", ["releases", var id, "assets"]) => Upload(request, ReleaseOf(id)),
            ("DELETE", ["releases", "assets", var id]) => Delete(id),
            _ => Refusal(404, "Not Found"),
        };
    }

    private static Reply PointingAt(string type, string hash) =>
        Json(
            200,
            new JsonObject
            {
                ["object"] = new JsonObject { ["type"] = type, ["sha"] = hash },
            }
        );

    /// <summary>With a pushed tag, GitHub can refuse a workflow's token that names a commit.</summary>
    private bool NamesCommitOfPushedTag(JsonNode asked) => Tags.Count > 0 && asked["target_commitish"] is not null;

    private Reply Delete(string id) => new(assets.RemoveAll(asset => $"{asset.Id}" == id) == 1 ? 204 : 404);

    private IEnumerable<JsonNode> AssetsOf(string release) =>
        assets.Where(asset => $"{asset.Release}" == release).Select(Describe);

    private JsonObject WithAssets(JsonObject release)
    {
        var copy = release.DeepClone().AsObject();
        copy["assets"] = new JsonArray([.. AssetsOf($"{release["id"]}")]);
        return copy;
    }

    private JsonObject Describe(Asset asset)
    {
        var json = new JsonObject
        {
            ["id"] = asset.Id,
            ["name"] = asset.Name,
            ["size"] = asset.Bytes.Length,
        };
        json["browser_download_url"] =
            $"https://github.com/o/app/releases/download/{ReleaseOf($"{asset.Release}")["tag_name"]}/{asset.Name}";
        json["url"] = $"https://api.github.com/repos/o/app/releases/assets/{asset.Id}";
        json["state"] = asset.Bytes.Length == 0 ? "open" : "uploaded";
        json["digest"] = GivesDigests ? $"sha256:{FakeGo.Sha256(asset.Bytes)}" : null;
        return json;
    }

    private Reply Create(JsonNode asked)
    {
        // GitHub lets two drafts share a tag.
        if (Releases.Exists(other => (string)other["tag_name"] == (string)asked["tag_name"] && !(bool)other["draft"]))
            return Refusal(422, "already_exists");
        var release = Add((string)asked["tag_name"], (bool?)asked["draft"] ?? false);
        Describe(release, asked);
        return Json(201, WithAssets(release));
    }

    private static void Describe(JsonObject release, JsonNode asked)
    {
        string[] keys = ["name", "body", "prerelease", "target_commitish"];
        foreach (var key in keys.Where(key => asked[key] is not null))
            release[key] = asked[key].DeepClone();
    }

    private Reply Change(JsonObject release, JsonNode asked)
    {
        release["draft"] = (bool)asked["draft"];
        release["immutable"] = IsImmutable;
        if (Tags.Count > 0)
            release["tag_name"] = (string)asked["tag_name"] ?? "untagged-0123";
        Describe(release, asked);
        MakeLatest = (string)asked["make_latest"] ?? "true";
        return Json(200, WithAssets(release));
    }

    /// <summary>As with immutable releases, a published one takes no more.</summary>
    private Reply Upload(WebRequest request, JsonObject release)
    {
        var name = Query(request, "name");
        var isTaken = assets.Exists(asset => asset.Release == (int)release["id"] && asset.Name == name);
        if (isTaken || request["Host"] != UploadHost || !(bool)release["draft"])
            return Refusal(422, "Validation Failed");
        assets.Add(new(++lastId, (int)release["id"], name, request.Body));
        Uploads.Add((name, assets[^1].Bytes));
        return Json(201, Describe(assets[^1]));
    }
}
