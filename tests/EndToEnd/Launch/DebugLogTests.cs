namespace GoShim.Tests.Launch;

[Trait("Runs", "Once")]
public sealed class DebugLogTests : Sandbox
{
    public DebugLogTests() => Write("go.mod", "module m\n\ngo 1.22.3\n");

    [Fact]
    public void It_shows_what_was_read_each_candidate_the_requests_and_the_command()
    {
        Run("goshim install 1.23.5").Ok();
        Site.OnArchives(_ => new(403));
        var traced = Run("GOSHIM_LOG=debug go build ./...")
            .Ok()
            .Says(
                "read variable GOTOOLCHAIN: not set",
                $"read file {Work}/go.mod: 20 bytes",
                $"request GET {Site.Url}/***/{FakeSite.FileName("go1.22.12")}: HTTP 403 after ",
                $"candidate 1.22 (asked for by {Work}/go.mod:3): lost (InstallFailed)",
                "go1.23.5 wins",
                "change variable GOROOT: not set",
                "command: go build\n",
                $"run: {Home}/toolchains/go1.23.5/bin/go, with 2 arguments"
            );
        Assert.Equal(Run("go build ./...").Out, traced.Out);
    }

    [Fact]
    public void A_cached_launch_is_traced_too_and_is_silent_again_afterwards()
    {
        Run("go version && go version && go version").Ok();
        Run("GOSHIM_LOG=debug go version").Ok().Says("go1.22.12 wins");
        Run("go version").Silent();
    }

    [Fact]
    public void Nested_calls_and_commands_share_one_file_and_leave_stderr_alone()
    {
        Run("goshim install").Ok();
        Env["GOSHIM_LOG"] = "debug";
        Env["GOSHIM_LOG_FILE"] = PathOf("trace");
        Run("go eval 'gofmt -l' && goshim why").Silent();
        Run("cat trace").Prints("command: go eval", "bin/gofmt, with 1 argument", "command: goshim why");
        Run("GOSHIM_LOG_FILE=absent/trace go version").Ok().Says("cannot write the trace");
        Run("GOSHIM_LOG=loud go version").Ok().Says("is not a log level");
    }

    [Fact]
    public void It_holds_no_credential_and_no_signed_query()
    {
        Site.Fault = (request, reply) =>
            request.IsArchive && !request.Target.Contains('?')
                ? Reply.Redirect($"{Site.Url}{request.Path}?signature=hunter2")
                : reply;
        Env["GOSHIM_ORIGIN"] = Site.Url.Replace("://", "://me:hunter2@") + "/dl/";
        Env["GOPROXY"] = "https://me:hunter2@proxy.test";
        Env["GOFLAGS"] = "-ldflags=-X=main.x=hunter2";
        Env["DEPLOY_TOKEN"] = "hunter2-of-the-job";
        Env["GOSHIM_LOG"] = "debug";
        Env["GOSHIM_LOG_FILE"] = PathOf("trace");
        const string Words =
            "GOPROXY=https://me:hunter2@a.test,me:hunter2@b.test 'https://c.test/x?sig=hunter2' "
            + "https://oauth2:hunter2==@d.test 'https://e.test/o?id=me@e.test&sig=hunter2' --token hunter2 "
            + "'-ldflags=-X main.apiKey=hunter2' $DEPLOY_TOKEN";
        Run($"go mod tidy {Words} && goshim install 1.23.5 && go install -pass=hunter2 example.com/tool@v1.0.0").Ok();
        Run("cat trace").Prints("HTTP 302", "command: go install -pass example.com/tool@v1.0.0").Never("hunter2");
    }

    [Fact]
    public void It_shows_a_wait_for_another_goshim()
    {
        using var release = new ManualResetEventSlim();
        Site.OnArchives(reply => reply with { StopAfter = 10, Hold = release });
        var first = Start("go version");
        Running.Until(() => Site.Downloads == 1, "the first download");
        var second = Start("GOSHIM_LOG=debug go version");
        Running.Until(() => second.ErrSoFar.Contains("wait for the lock"), "the second call to wait");
        release.Set();
        first.Wait().Ok();
        second.Wait().Ok().Says("got the lock");
    }

    [Fact]
    public void It_shows_the_stack_of_an_error_that_is_not_goshims_own()
    {
        Directory.CreateDirectory($"{Home}/locks/go1.22.3.lock");
        Run("GOSHIM_LOG=debug goshim install 1.22.3").Exits(1).Says("unexpected error: System.IO.", "   at ");
    }
}
