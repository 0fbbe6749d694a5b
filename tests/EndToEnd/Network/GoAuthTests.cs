namespace GoShim.Tests.Network;

/// <summary>These follow `go help goauth`. LoginComparison holds goshim to the real `go`.</summary>
[Trait("Runs", "Once")]
public sealed class GoAuthTests : Sandbox
{
    private const string Install = "go +1.22.12 version";
    private static readonly string Basic = "Basic " + Convert.ToBase64String("me:hunter2"u8);

    private string Host => Site.Url.Split("://")[1];

    [Fact]
    public void A_command_gives_headers_by_longest_prefix_and_the_earlier_entry_wins()
    {
        using var elsewhere = new WebServer(Site.Honest);
        Site.Fault = (request, reply) =>
            request["X-Token"] != "hunter2" ? new(401)
            : request.IsArchive ? Reply.Redirect(elsewhere.Url + request.Target)
            : reply;
        var first = WriteProgram(
            "my auth",
            $"printf 'https://{Host}\\n\\nX-Token: short\\n\\nhttps://{Host}/d\\nhttps://{Host}/dl/\\n\\nX-Token: %s\\n\\n' \"$1\""
        );
        var second = WriteProgram("second", $"printf 'https://{Host}/dl\\n\\nX-Token: later\\n\\n'");
        Write($"{User}/.config/go/env", $"GOAUTH='{first}' hunter2; {second}\n");
        Run(Install).Ok().Never("hunter2");
        Assert.Null(elsewhere.Requests.Single()["X-Token"]);
    }

    [Fact]
    public void After_a_refusal_a_command_gets_the_URL_and_the_answer_and_the_request_is_tried_once_more()
    {
        Site.Fault = (request, reply) =>
            request["Authorization"] == "Bearer fresh"
                ? reply
                : new(401, Headers: "WWW-Authenticate: Bearer realm=x\r\n");
        Env["GOAUTH"] = WriteProgram(
            "auth",
            $"echo \"$# $1 $(cat)\" >>calls; printf 'https://{Host}\\n\\nAuthorization: Bearer %s\\n\\n' ${{1:+fresh}}"
        );
        Run(Install).Ok();
        Assert.StartsWith(
            $"0  \n1 {Site.Url}/dl/?mode=json HTTP/1.1 401 X\nWWW-Authenticate: Bearer realm=x\n",
            Read("calls")
        );
        Assert.Equal(3, Site.Server.Requests.Count);
    }

    [Fact]
    public void Git_is_asked_in_its_own_folder_and_hears_that_the_login_worked()
    {
        Borrow("git");
        Site.Fault = (request, reply) => request["Authorization"] == Basic ? reply : new(401);
        var helper = WriteProgram("helper", $"echo $1 >>{Work}/asked; printf 'username=me\\npassword=hunter2\\n'");
        Run($"git init -q ../logins && git -C ../logins config credential.helper {helper}").Ok();
        Run("git init -q && git config credential.helper '!touch ran'").Ok();
        Run($"GOAUTH='git {Root}/logins' {Install}").Ok().Never("hunter2");
        Assert.Equal("get\nstore\n", Read("asked"));
        Assert.False(Exists("ran"));
    }

    [Theory]
    [InlineData("off", "HTTP 401")]
    [InlineData("true", "HTTP 401")]
    [InlineData("false", "GOAUTH's command false exited with 1")]
    [InlineData("echo hunter2", "printed something other than URLs and headers")]
    [InlineData("no-such-program", "there is no program called")]
    [InlineData("netrc;off", "has `off` beside something else")]
    [InlineData("netrc;", "has an empty entry")]
    [InlineData("git relative", "without the absolute path")]
    public void Netrc_counts_only_where_it_is_named_and_a_mistake_is_explained(string goAuth, string message)
    {
        Site.Fault = (request, reply) => request["Authorization"] == Basic ? reply : new(401);
        Write($"{User}/.netrc", "machine 127.0.0.1 login me password hunter2\n");
        Run($"GOAUTH='{goAuth}' {Install}").Fails(message).Never("hunter2");
        Run($"GOAUTH='false; netrc' {Install}").Ok();
    }

    [Fact]
    public void A_command_that_runs_go_does_not_wait_for_the_download_that_waits_for_it()
    {
        Site.Fault = (request, reply) => request["X-Token"] == "yes" ? reply : new(401);
        Env["GOAUTH"] = WriteProgram("auth", $"{Install} >&2; printf 'https://{Host}\\n\\nX-Token: yes\\n\\n'");
        Run(Install).Ok();
    }
}
