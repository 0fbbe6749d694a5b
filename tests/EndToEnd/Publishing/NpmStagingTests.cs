using System.Text.Json.Nodes;

namespace GoShim.Tests.Publishing;

/// <summary>The real npm, against a registry that takes packages only for staging. No released registry server can stage.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class NpmStagingTests : PublishSandbox
{
    private const string AsTrustedPublisher = "NPM_ID_TOKEN=identity";
    private readonly List<JsonObject> staged = [];
    private bool listsStaged = true;
    private bool exists;

    public NpmStagingTests()
    {
        Borrow("node");
        WriteProgram($"{Bin}/npm", $"exec node {Needs.NpmFile("npm/bin/npm-cli.js")} \"$@\"");
        Env["NO_PROXY"] = "127.0.0.1";
        Write($"{User}/.npmrc", $"{Site.Url["http:".Length..]}/:_authToken=secret\n");
        Site.Fault = (request, _) => Answer(request);
        MakePackage("first");
    }

    [Fact]
    public void A_refused_trusted_publisher_is_told_to_stage_and_staging_can_be_repeated()
    {
        Configure($"[release.publish.npm]\nregistry = '{Site.Url}'");
        const string FirstVersion = "neither publish nor stage a package's first version";
        Run($"{AsTrustedPublisher} {Publish} --dry-run").Ok().Prints(FirstVersion);
        Run($"{AsTrustedPublisher} {Publish}").Fails("E403", FirstVersion).Never("stage = true");
        exists = true;
        Run($"{AsTrustedPublisher} {Publish}").Fails("E403", "set `stage = true`");

        Configure($"[release.publish.npm]\nregistry = '{Site.Url}'\nstage = true");
        Run(Publish).Ok().Prints("staged", "`npm stage approve`");
        Assert.Equal("staged", (string)Run($"{Publish} --json").Silent().Json[0]["state"]);
        MakePackage("other");
        Run(Publish).Fails("is staged at", "with different content");

        listsStaged = false;
        Run($"{AsTrustedPublisher} {Publish}").Ok().Says("was staged before");
        Assert.Equal("latest", (string)Assert.Single(staged)["tag"]);
    }

    private static Reply Json(int status, JsonNode json) =>
        Reply.Of(json.ToJsonString(), "application/json") with
        {
            Status = status,
        };

    private Reply Answer(WebRequest request) =>
        (request.Method, request.Path) switch
        {
            ("GET", "/-/whoami") => Json(200, new JsonObject { ["username"] = "me" }),
            ("GET", "/app") when exists => Json(
                200,
                JsonNode.Parse(
                    """{"name":"app","dist-tags":{"latest":"1.0.0"},"versions":{"1.0.0":{"name":"app","version":"1.0.0"}}}"""
                )
            ),
            ("GET", "/-/stage") when listsStaged => Json(
                200,
                new JsonObject
                {
                    ["items"] = new JsonArray([.. staged.Select(item => item.DeepClone())]),
                    ["total"] = staged.Count,
                }
            ),
            ("POST", "/-/stage/package/app") => staged.Count > 0 ? new(409) : Stage(JsonNode.Parse(request.Body)),
            ("PUT", _) or ("GET", "/-/stage") => new(403),
            _ => new(404),
        };

    private Reply Stage(JsonNode package)
    {
        var (tag, version) = Assert.Single(package["dist-tags"].AsObject());
        var shasum = (string)package["versions"][(string)version]["dist"]["shasum"];
        staged.Add(
            new()
            {
                ["tag"] = tag,
                ["version"] = (string)version,
                ["shasum"] = shasum,
            }
        );
        return Json(201, new JsonObject { ["stageId"] = Guid.Empty.ToString() });
    }

    private void MakePackage(string description)
    {
        Write("package/package.json", $$"""{"name":"app","version":"1.2.0","description":"{{description}}"}""");
        Run("rm -rf dist && mkdir dist && tar czf dist/app.tgz package").Ok();
        Run($"goshim release sign dist --version 1.2.0 --key {Root}/key").Ok();
    }
}
