using System.Text.Json.Nodes;

namespace GoShim.Tests.Publishing;

/// <summary>GitLab, with the project o/app. Like the real one, it keeps a second upload of a name beside the first. Like an older one, it shows a job's token no tags.</summary>
public sealed class FakeGitLab : FakeService
{
    /// <summary>What it is served below, as in /gitlab.</summary>
    public string Folder { get; set; } = "";

    public override IEnumerable<(string, byte[])> Published =>
        Releases
            .SelectMany(release => release["assets"]?["links"].AsArray() ?? [])
            .Select(link =>
                Uploads.Last(upload => ((string)link["url"]).EndsWith("/" + upload.Name, StringComparison.Ordinal))
            );

    protected override Reply Answer(WebRequest request)
    {
        if ((request["PRIVATE-TOKEN"] ?? request["JOB-TOKEN"]) != Token)
            return Refusal(401, "401 Unauthorized");
        if (request.Target.Split('?')[0].Split($"{Folder}/api/v4/projects/o%2Fapp/") is not ["", var rest])
            return Refusal(404, "404 Project Not Found");
        var package = new JsonObject
        {
            ["id"] = 7,
            ["name"] = "app",
            ["version"] = Query(request, "package_version"),
        };
        var files = Uploads.Select(
            (upload, id) =>
                new JsonObject
                {
                    ["id"] = id,
                    ["file_name"] = upload.Name,
                    ["file_sha256"] = FakeGo.Sha256(upload.Bytes),
                }
        );
        return (request.Method, rest.Split('/')) switch
        {
            ("GET", ["repository", ..]) when request["JOB-TOKEN"] is not null => Refusal(401, "401 Unauthorized"),
            ("GET", ["repository", "tags", var tag]) when Tags.TryGetValue(tag, out var commit) => Json(
                200,
                new JsonObject { ["commit"] = new JsonObject { ["id"] = commit } }
            ),
            ("GET", ["repository", "commits", var hash]) when HasCommits => Json(200, new JsonObject { ["id"] = hash }),
            ("GET", ["releases"]) => Page(request, Releases),
            ("GET", ["packages"]) => Page(request, Uploads.Count == 0 ? [] : [package]),
            ("GET", ["packages", "7", "package_files"]) => Page(request, files),
            ("PUT", ["packages", "generic", "app", _, var name]) => Keep(name, request.Body),
            ("POST", ["releases"]) => Create(JsonNode.Parse(request.Body).AsObject()),
            _ => Refusal(404, "404 Not Found"),
        };
    }

    private Reply Keep(string name, byte[] bytes)
    {
        Uploads.Add((name, bytes));
        return Refusal(201, "201 Created");
    }

    private Reply Create(JsonObject release)
    {
        if (Releases.Exists(other => (string)other["tag_name"] == (string)release["tag_name"]))
            return Refusal(409, "Release already exists");
        if (release["ref"] is null)
            return Refusal(422, "Ref is not specified");
        Releases.Add(release);
        return Json(201, release);
    }
}

/// <summary>A server that takes any PUT with the token, and overwrites silently.</summary>
public sealed class FakeStore : FakeService
{
    public override IEnumerable<(string, byte[])> Published => Uploads;

    protected override Reply Answer(WebRequest request)
    {
        var name = Path.GetFileName(request.Path);
        if (request.Method == "GET")
            return Uploads.FindLast(upload => upload.Name == name).Bytes is { } bytes ? new(200, bytes) : new(404);
        if (request["Authorization"] != $"Bearer {Token}")
            return new(401);
        if (request.Method == "PUT")
            Uploads.Add((name, request.Body));
        return new(request.Method == "PUT" ? 201 : 405);
    }
}

/// <summary>PyPI's upload form and its simple index.</summary>
public sealed class FakePyPi : FakeService
{
    public override IEnumerable<(string, byte[])> Published => Uploads;

    protected override Reply Answer(WebRequest request)
    {
        if (request is { Method: "GET", Path: "/simple/app/" } && Uploads.Count > 0)
            return Reply.Of(
                string.Concat(
                    Uploads.Select(upload =>
                        $"<a href=\"/p/{upload.Name}#sha256={FakeGo.Sha256(upload.Bytes)}\">{upload.Name}</a>\n"
                    )
                ),
                "text/html"
            );
        if (request is not { Method: "POST", Path: "/legacy/" })
            return new(404);
        if (request["Authorization"] != "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes($"__token__:{Token}")))
            return new(403);
        var wheel = FormFile(request, "content");
        if (wheel.Name.Contains('+') || Uploads.Exists(upload => upload.Name == wheel.Name))
            return new(400);
        Uploads.Add(wheel);
        return new(200);
    }
}
