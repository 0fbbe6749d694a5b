using System.Text.Json.Nodes;

namespace GoShim.Tests.Publishing;

/// <summary>What the real services do that a first try at publishing would not expect.</summary>
[Trait("Runs", "Once")]
public sealed class ServiceHabitTests : PublishSandbox
{
    [Fact]
    public void With_the_tag_pushed_no_commit_is_named_and_a_draft_from_another_commit_is_still_known()
    {
        using var github = (FakeGitHub)Use("github");
        github.Tags["v1.2.0"] = Head;
        Make("1.2.0");
        github.Fault = (request, answer) => request.Method == "PATCH" ? new(502) : answer();
        Run(Publish).Fails("run this again");
        github.Fault = null;
        Run("git commit -q --allow-empty -m 'fix: later'").Ok();
        github.Tags["v1.2.0"] = Head;
        Run(Publish).Ok();
        Assert.Equal("v1.2.0", (string)github.Releases[0]["tag_name"]);
        Assert.Contains("fix: later", (string)github.Releases[0]["body"]);
        Assert.DoesNotContain("<!--", (string)github.Releases[0]["body"]);
    }

    [Fact]
    public void A_renamed_repository_is_followed_and_a_wait_is_kept()
    {
        using var github = (FakeGitHub)Use("github");
        github.IsRenamed = true;
        var refusals = 0;
        github.Fault = (request, answer) =>
            request.Method == "POST" && ++refusals % 6 == 1 ? new(403, Headers: "Retry-After: 1\r\n") : answer();
        Make("1.2.0");
        Run(Publish).Ok().Says("again in 1s");
        AssertPublished(github);
    }

    [Fact]
    public void What_another_run_cannot_mend_is_not_said_to_need_one()
    {
        using var github = (FakeGitHub)Use("github");
        Make("1.2.0");
        github.Fault = (request, answer) =>
            request.Method == "POST"
                ? new(422, """{"message":"tag_name was used by an immutable release"}"""u8.ToArray())
                : answer();
        Run(Publish).Fails("was used by an immutable").Never("again");
        github.Fault = (request, answer) =>
            request.Method == "PATCH" ? new(200, """{"tag_name":"untagged-1","draft":false}"""u8.ToArray()) : answer();
        Run(Publish).Fails("under the tag \"untagged-1\"").Never("again");

        github.Fault = null;
        github.Reset();
        github.Add("v1.2.0", draft: false)["immutable"] = true;
        Run($"{Publish} --dry-run").Fails("is immutable, and lacks");
    }

    [Fact]
    public void GitLab_may_be_served_below_a_folder()
    {
        using var gitlab = (FakeGitLab)Use("gitlab");
        gitlab.Folder = "/gitlab";
        Env["GITLAB_HOST"] = $"{gitlab.Server.Url}/gitlab";
        Configure($"[release.publish.gitlab]\nrepository = '{gitlab.Server.Url}/gitlab/o/app'");
        Make("1.2.0");
        Run(Publish).Ok().Prints("/gitlab/o/app/-/releases/v1.2.0/");
        AssertPublished(gitlab);
    }

    [Theory]
    [InlineData("homebrew", "other.rb", "app.rb")]
    [InlineData("homebrew", "HomebrewFormula/other.rb", "HomebrewFormula/app.rb")]
    [InlineData("homebrew", "Formula/a/app.rb", "Formula/a/app.rb")]
    [InlineData("scoop", "other.json", "app.json")]
    [InlineData("scoop", "README.md", "bucket/app.json")]
    public void A_tap_or_a_bucket_gets_its_file_where_it_is_read(string kind, string there, string expected)
    {
        Write($"{Root}/tap/{there}", "");
        Run($"cd {Root}/tap && git init -q && git add . && git commit -qm a && git clone -q --bare . ../tap.git").Ok();
        Site.Fault = (request, _) => Reply.OfFile($"{Work}/dist{request.Path}");
        Configure($"[release.publish.{kind}]\nrepository = '{Root}/tap.git'");
        Make("1.2.0", $"--format {kind} --download-url '{Site.Url}/${{file}}'");
        Run(Publish).Ok();
        Assert.Equal(expected, Run($"git -C {Root}/tap.git show --name-only --format=").Line);
    }

    [Theory]
    [InlineData("10.9.2", 1)]
    [InlineData("11.5.1", 0)]
    public void An_npm_that_cannot_use_the_identity_token_is_refused_in_the_plan(string version, int exitCode)
    {
        WriteProgram(
            $"{Bin}/npm",
            $"case $* in *--version) echo {version} ;; *whoami) echo ENEEDAUTH >&2; exit 1 ;; *) echo E404 >&2; exit 1 ;; esac"
        );
        Configure($"[release.publish.npm]\nregistry = '{Site.Url}'");
        Make("1.2.0", "--format npm");
        var plan = Run($"ACTIONS_ID_TOKEN_REQUEST_URL={Site.Url} {Publish} --dry-run").Exits(exitCode);
        Assert.Equal(exitCode == 1, plan.Err.Contains("needs npm 11.5.1"));
    }

    [Fact]
    public void A_login_that_uv_would_not_take_is_refused_in_the_plan()
    {
        WriteProgram($"{Bin}/uv", "exit 1");
        Borrow("git");
        Configure($"[release.publish.pypi]\nurl = '{Site.Url}/legacy/'");
        Make("1.2.0", "--format wheel");
        Write($"{User}/.pypirc", "[pypi]\npassword = secret\n");
        Env["PATH"] = Bin;
        Run($"{Publish} --dry-run").Fails("uv does not read ~/.pypirc");
        Run($"UV_PUBLISH_PASSWORD=secret {Publish} --dry-run").Fails("no password without a user");
        Run($"UV_PUBLISH_USERNAME=me UV_PUBLISH_PASSWORD=secret {Publish} --dry-run").Ok();
    }

    [Fact]
    public void A_prebuilt_programs_wheel_names_the_macOS_that_it_needs_and_a_manifest_has_what_Scoop_requires()
    {
        uint[] header = [0xFEEDFACF, 0, 0, 2, 2, 32, 0, 0, 0x1B, 8, 0x32, 24, 1, 12 << 16, 15 << 16, 0];
        Write("out/app-darwin-arm64", [.. header.SelectMany(BitConverter.GetBytes)]);
        Write("out/app-windows-amd64.exe", "");
        Run(
                "goshim release package out --name app --version 1.0.0 --format wheel --format scoop --download-url 'https://dl.example/${file}'"
            )
            .Ok();
        Assert.Contains("app-1.0.0-py3-none-macosx_12_0_arm64.whl", Names(PathOf("out")));
        var manifest = JsonNode.Parse(Read("out/app.json"));
        Assert.Equal(("Unknown", "https://dl.example"), ((string)manifest["license"], (string)manifest["homepage"]));
    }
}
