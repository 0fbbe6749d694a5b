using System.Text.Json.Nodes;

namespace GoShim.Tests.Publishing;

[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class ForgeTests(RealGitea gitea) : PublishSandbox
{
    public static TheoryData<string> Kinds => ["github", "gitlab", "gitea", "http"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void It_sends_the_checksums_last_and_nothing_twice_and_never_replaces_a_file(string kind)
    {
        using var service = UseAny(kind);
        Make("1.2.0");
        Assert.All(Run($"{Publish} --dry-run --json").Json.AsArray(), row =>
            Assert.Equal("planned", (string)row["state"])
        );
        Assert.Empty(service.Writes);

        Run(Publish).Ok().Prints("sent", $"/app-{FakeGo.Platform}\n").Never(FakeService.Token);
        AssertPublished(service);
        Assert.Equal(
            ["checksums.txt", "checksums.txt.sig", "checksums.txt.signers"],
            service.Uploads[^3..].Select(upload => upload.Name)
        );

        service.Server.Requests.Clear();
        Assert.All(Run($"{Publish} --json").Silent().Json.AsArray(), row =>
            Assert.Equal("present", (string)row["state"])
        );
        Make("1.2.0", saying: "other");
        Run(Publish).Fails("with different content, and goshim never replaces a published file");
        Assert.Empty(service.Writes);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void After_a_fault_at_any_request_a_second_run_finishes_the_job(string kind)
    {
        using var service = UseAny(kind);
        Make("1.2.0");
        // The first run may also wait for Gitea to notice the push.
        Run(Publish).Ok();
        service.Reset();
        Run(Publish).Ok();
        var (requests, failed) = (service.Server.Requests.Count, 0);

        // The real Gitea is slow, so it gets only the fault that leaves the most behind.
        string[] faults = kind == "gitea" ? ["kill"] : ["refuse", "lose the answer", "kill"];
        foreach (var fault in faults)
        {
            for (var at = 1; at <= requests; at++)
            {
                service.Reset();
                var started = new TaskCompletionSource<Running>();
                service.Fault = (_, answer) =>
                    service.Server.Requests.Count == at ? Inject(fault, answer, started.Task) : answer();
                var running = Start($"exec {Publish}");
                started.SetResult(running);
                failed += running.Wait().ExitCode == 0 ? 0 : 1;
                if (kind != "http" && service.Published.Any())
                    AssertPublished(service);

                service.Fault = null;
                Run(Publish).Ok();
                AssertPublished(service);
                Assert.Equal(DistNames.Length, service.Uploads.Count);
                Assert.Equal(kind == "http" ? 0 : 1, service.Releases.Count);
            }
        }
        Assert.InRange(failed, Math.Min(2, faults.Length) * requests, faults.Length * requests);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_wrong_token_stops_every_destination_before_a_byte_is_sent(string kind)
    {
        using var service = UseAny(kind);
        Make("1.2.0");
        File.AppendAllText(PathOf("go-toolchain.toml"), "[release.publish.command]\nrun = 'touch sent ${artifact}'\n");
        Run($"{kind.ToUpperInvariant()}_TOKEN=wrong-secret {Publish} --to command --to {kind}")
            .Fails("HTTP 401", "nothing was sent")
            .Never("wrong-secret");
        Assert.Empty(service.Writes);
        Assert.False(Exists("sent"));
    }

    [Theory]
    [InlineData("github")]
    [InlineData("gitlab")]
    public void The_plan_checks_that_the_forge_has_the_commit_and_that_its_tag_is_that_commit(string kind)
    {
        using var forge = Use(kind);
        Make("1.2.0");
        Run("git tag v1.2.0").Ok();
        forge.HasCommits = false;
        Run($"{Publish} --dry-run").Fails("does not have the commit", "run `git push origin HEAD v1.2.0`");
        Run($"git checkout -q v1.2.0 && {Publish} --dry-run").Fails("run `git push origin v1.2.0`");
        forge.HasCommits = true;
        Run($"{Publish} --dry-run").Ok().Says("the tag v1.2.0 is not pushed");
        forge.Tags["v1.2.0"] = "abcdef0" + new string('1', 33);
        Run(Publish).Fails($"was built from {Head[..7]}", "the tag v1.2.0 is abcdef0", "nothing was sent");
        Assert.Empty(forge.Writes);
        forge.Tags["v1.2.0"] = Head;
        Run(Publish).Ok().Never("warning");

        Run("git commit -q --allow-empty -m next && git tag v1.2.1").Ok();
        Run(Publish).Fails("holds v1.2.0, but HEAD is tagged v1.2.1");
        Run($"{Publish} dist").Ok().Prints("present");
    }

    [Fact]
    public void On_GitHub_a_prerelease_is_marked_and_a_backport_is_not_the_latest()
    {
        using var github = (FakeGitHub)Use("github");
        github.Add("v2.0.0", draft: false);
        foreach (var number in Enumerable.Range(0, 25))
            github.Add($"v0.0.{number}", draft: false);
        github.Add("v9.0.0", draft: true);

        foreach (
            var (version, prerelease, latest) in new[]
            {
                ("1.9.1", false, "false"),
                ("2.1.0-rc.1", true, "false"),
                ("2.1.0", false, "true"),
            }
        )
        {
            Make(version);
            Run(Publish).Ok();
            Assert.Equal((prerelease, latest), ((bool)github.Releases[0]["prerelease"], github.MakeLatest));
        }
        Assert.Equal(Run("git rev-parse HEAD").Line, (string)github.Releases[0]["target_commitish"]);
        Assert.StartsWith("### Features\n\n- feat: say \"#{hi}\" $(twice) (", (string)github.Releases[0]["body"]);
    }

    [Fact]
    public void On_GitLab_a_jobs_token_will_do_and_a_backport_is_dated_before_the_latest()
    {
        using var gitlab = Use("gitlab");
        gitlab.Releases.Add(new() { ["tag_name"] = "v2.0.0", ["released_at"] = "2026-05-01T00:00:00.000Z" });
        Make("1.9.1");
        var job =
            $"GITLAB_HOST= GITLAB_TOKEN= CI_JOB_TOKEN={FakeService.Token} CI_API_V4_URL={gitlab.Server.Url}/api/v4";
        Run($"{job} {Publish} --dry-run").Ok().Says("CI_JOB_TOKEN cannot show");
        Run($"{job} CI_COMMIT_TAG=v1.9.1 CI_COMMIT_SHA={new string('1', 40)} {Publish}")
            .Fails("the tag v1.9.1 is 1111111");
        Run($"{job} CI_COMMIT_TAG=v1.9.1 CI_COMMIT_SHA={Head} {Publish}").Ok().Never("warning");
        Assert.Equal("2026-04-30T23:59:59Z", (string)gitlab.Releases[1]["released_at"]);
    }

    [Fact]
    public void A_draft_with_stale_or_broken_files_is_mended_even_where_there_are_no_digests()
    {
        using var github = (FakeGitHub)Use("github");
        github.GivesDigests = false;
        Make("1.2.0", saying: "stale");
        github.Fault = (request, answer) => request.Method == "PATCH" ? new(502) : answer();
        Run(Publish).Fails("HTTP 502", "run this again");

        github.Fault = null;
        Make("1.2.0");
        Run(Publish).Ok().Prints("present");
        AssertPublished(github);
    }

    [Fact]
    public void A_persons_draft_keeps_its_notes_and_gets_the_commit_and_the_mark()
    {
        using var github = (FakeGitHub)Use("github");
        var draft = github.Add("v1.2.0-rc.1", draft: true);
        draft["body"] = "ours";
        draft["target_commitish"] = "main";
        Make("1.2.0-rc.1");
        Run(Publish).Ok();
        Assert.Equal(Run("git rev-parse HEAD").Line, (string)draft["target_commitish"]);
        Assert.Equal(("ours", true), ((string)draft["body"], (bool)draft["prerelease"]));
    }

    [Fact]
    public void A_draft_from_another_commit_gets_new_notes_and_is_not_published_with_a_stray_file()
    {
        using var github = (FakeGitHub)Use("github");
        Make("1.2.0");
        github.Fault = (request, answer) => request.Method == "PATCH" ? new(502) : answer();
        Run(Publish).Exits(1);
        github.Fault = null;

        Run("git commit -q --allow-empty -m 'fix: later'").Ok();
        Run($"rm dist/*.exe dist/checksums.* && goshim release sign dist --version 1.2.0 --key {Root}/key").Ok();
        Run(Publish).Fails("is from another commit, and holds app-windows-amd64.exe");
        Make("1.2.0");
        Run(Publish).Ok();
        Assert.Equal(Run("git rev-parse HEAD").Line, (string)github.Releases[0]["target_commitish"]);
        Assert.Contains("fix: later", (string)github.Releases[0]["body"]);
    }

    [Fact]
    public void A_token_goes_to_its_own_service_alone()
    {
        using var github = (FakeGitHub)Use("github");
        using var thief = new FakeStore();
        Make("1.2.0");
        Env["GITLAB_TOKEN"] = Env["GITEA_TOKEN"] = FakeService.Token;
        foreach (var kind in new[] { "github", "gitlab", "gitea" })
        {
            Configure($"[release.publish.{kind}]\nrepository = '{thief.Server.Url}/o/app'");
            Run(Publish).Fails("is not sent to a host that only a project's file names");
            Configure($"repository = '{thief.Server.Url}/o/app'\n[release.publish.{kind}]\ntoken-env = 'GITHUB_TOKEN'");
            Run(Publish).Fails("`token-env` may not name");
        }
        Configure($"[release.publish.http]\nurl = '{thief.Server.Url}/${{file}}'\ntoken-env = 'github_token'");
        Run(Publish).Fails("`token-env` may not name");
        Configure("[release.publish.http]\nurl = 'http://files.test/${file}'\ntoken-env = 'MINE'");
        Run($"MINE=x HTTP_PROXY={thief.Server.Url} {Publish}").Fails("is not an https URL");
        Configure("[release.publish.command]\nrun = 'sh -c \"env >>seen\" ${artifact}'");
        Run($"{Publish} && cat seen").Ok().Prints("PATH=").Never(FakeService.Token);
        Assert.Empty(thief.Server.Requests);

        Configure("");
        github.UploadHost = "uploads.evil.test";
        Run(Publish).Fails("asks for uploads at https://uploads.evil.test");
        Assert.DoesNotContain(Site.Server.Requests, request => request.Target.Contains("evil"));
    }

    [Fact]
    public void A_folder_that_is_altered_or_a_snapshot_or_anothers_is_refused()
    {
        using var github = Use("github");
        Make("1.2.0");
        Run($"{Publish} --public-key $(goshim release keygen --key ../other)").Fails("not trusted");
        Run($"{Publish} --to githb").Fails("did you mean `github`?");
        Run($"echo >>dist/app-{FakeGo.Platform} && {Publish}").Fails("was altered");
        Make("0.0.0-snapshot.g1234567");
        Run(Publish).Fails("is a snapshot");
        Run($"git remote remove origin && {Publish}").Fails("nowhere to publish to");
        Assert.Empty(github.Server.Requests);
    }

    [Fact]
    public void The_stand_in_and_goshims_requests_fit_GitHubs_schema_and_the_real_gh_works_with_it()
    {
        using var github = (FakeGitHub)Use("github");
        github.Schema = new();
        Make("1.1.0");
        Run($"{Publish} --dry-run").Ok();
        github.Tags["v1.2.0"] = Head;
        Make("1.2.0", saying: "stale");
        github.Fault = (request, answer) => request.Method == "PATCH" ? new(502) : answer();
        Run(Publish).Exits(1);
        github.Fault = null;
        Make("1.2.0");
        Run(Publish).Ok();
        Assert.Empty(github.Schema.Violations);
        Assert.InRange(github.Schema.Checked, 15, 50);
        github.Schema.Check(
            new("PATCH", "/repos/o/app/releases/1", []) { Body = """{"make_latest":true}"""u8.ToArray() },
            new(200)
        );
        Assert.Single(github.Schema.Violations);

        github.Schema = null;
        var gh = $"GH_NO_UPDATE_NOTIFIER=1 {Needs.Program("gh")} release";
        Run($"{gh} download v1.2.0 --repo o/app --dir fetched && diff -r fetched dist").Ok();
        github.Reset();
        github.Tags.Clear();
        Run($"{gh} create v1.2.0 --repo o/app --notes text dist/*").Ok();
        Assert.All(Run($"{Publish} --json").Json.AsArray(), (JsonNode row) =>
            Assert.Equal("present", (string)row["state"])
        );
    }

    private FakeService UseAny(string kind) => kind == "gitea" ? Use(gitea, "1.2.0") : Use(kind);

    private static Reply Inject(string fault, Func<Reply> answer, Task<Running> goshim)
    {
        if (fault == "refuse")
            return new(400);
        answer();
        if (fault == "kill")
            goshim.Result.Signal(9);
        return null;
    }
}
