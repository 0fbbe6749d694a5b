namespace GoShim.Tests.RealGo;

/// <summary>The real `go` and goshim each ask one proxy over TLS, and must say the same of who they are.</summary>
[Trait("Runs", "Once")]
public sealed class LoginComparison : Sandbox
{
    private const string Ask = "mod download example.com/hello@v1.0.0";

    [Theory]
    [InlineData("machine HOST login me password one", true)]
    [InlineData("machine HOST/proxy login me password one", true)]
    [InlineData("machine https://HOST/proxy/ login me password one", true)]
    [InlineData("machine HOST login me password one\nmachine HOST/proxy login me password two", true)]
    [InlineData("machine HOST login me password one\nmachine HOST login me password two", true)]
    [InlineData("machine HOST/prox login me password one", false)]
    [InlineData("machine HOST/Proxy login me password one", false)]
    [InlineData("machine other login a password b\ndefault login me password one", false)]
    [InlineData("macdef m\nmachine HOST login a password b\n\nmachine HOST\nlogin me\npassword one", true)]
    public void Netrc_is_matched_as_Go_matches_it(string netrc, bool logsIn) =>
        Compare("Authorization", logsIn, host => Write($"{User}/.netrc", netrc.Replace("HOST", host) + "\n"));

    [Theory]
    [InlineData("https://HOST\n\nX-Token: one\n\n", true)]
    [InlineData("https://HOST/proxy/\n\nX-Token: José 東京\n\n", true)]
    [InlineData("https://HOST\n\nX-Token: one\n\nhttps://HOST/proxy\n\nX-Token: two\n\n", true)]
    [InlineData("https://HOST/prox\n\nX-Token: one\n\n", false)]
    [InlineData("https://HOST\n\nX-Token: one\n", false)]
    [InlineData("https://HOST\n\nX-Token: o\u0001ne\n\n", false)]
    public void A_command_in_GOAUTH_is_understood_as_Go_understands_it(string output, bool logsIn) =>
        Compare("X-Token", logsIn, host => Env["GOAUTH"] = $"cat {Write("answer", output.Replace("HOST", host))}");

    [Fact]
    public void A_module_of_Go_1_23_logs_in_by_GOAUTH()
    {
        var testbed = UseCurrentGo();
        using var proxy = new WebServer(
            request => request["X-Token"] == "yes" ? Reply.OfFile($"{testbed.Folder}/www{request.Path}") : new(401),
            "localhost"
        );
        Trust(proxy);
        Env["GOAUTH"] = $"cat {Write("answer", $"{proxy.Url}\n\nX-Token: yes\n\n")}";
        Write("go.mod", "module m\n\ngo 1.23.5\n");
        Run($"go +1.23.5 {Ask}").Exits(1).Says("401", "GOAUTH needs go 1.24 or newer");
        Run($"go {Ask}").Silent();
    }

    private void Trust(WebServer proxy)
    {
        Env["GOPROXY"] = $"{proxy.Url}/proxy";
        Env["SSL_CERT_FILE"] = Write($"{Root}/ca.pem", proxy.CertificatePem);
    }

    private void Compare(string header, bool logsIn, Action<string> arrange)
    {
        var testbed = UseTestbed();
        using var proxy = new WebServer(_ => new(404), "localhost");
        Trust(proxy);
        arrange(proxy.Url.Split("://")[1]);
        string Sent(string command)
        {
            proxy.Requests.Clear();
            Run(command).Exits(1);
            return proxy.Requests.First()[header];
        }

        var byGo = Sent($"{testbed.GoRoot(testbed.Newest)}/bin/go {Ask}");
        Assert.Equal(logsIn, byGo is not null);
        Assert.Equal(byGo, Sent("GOSHIM_SOURCES=goproxy goshim list --remote"));
    }
}
