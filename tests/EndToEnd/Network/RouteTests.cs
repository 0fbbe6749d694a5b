using System.Net;
using System.Net.Sockets;

namespace GoShim.Tests.Network;

/// <summary>Each way to a server is taken by the real `go` and by goshim. The name corp.test leads to loopback.</summary>
[Trait("Runs", "Once")]
public sealed class RouteTests : Sandbox, IDisposable
{
    private readonly WebServer secure;

    public RouteTests()
    {
        secure = new(request => Site.Honest(request), "corp.test");
        Site.Files["/proxy/example.com/m/@v/v1.0.0.info"] = """{"Version":"v1.0.0"}"""u8.ToArray();
        Site.Files["/proxy/example.com/m/@v/v1.0.0.mod"] = "module example.com/m\n"u8.ToArray();
        (Env["GOSHIM_ORIGIN"], Env["GOPROXY"]) = (
            $"https://corp.test:{secure.Port}/dl",
            $"https://corp.test:{secure.Port}/proxy"
        );
        (Env["GOSHIM_SOURCES"], Env["GOSUMDB"], Env["HTTPS_PROXY"]) = ("origin", "off", null);
        Env["SSL_CERT_FILE"] = Write("ca.pem", secure.CertificatePem);
        Write("hosts", "127.0.0.1 corp.test localhost\n");
        Write("nsswitch.conf", "hosts: files\n");
    }

    void IDisposable.Dispose()
    {
        secure.Dispose();
        Dispose();
    }

    [Fact]
    public void An_IPv6_address_that_drops_packets_holds_nothing_up()
    {
        Assert.SkipUnless(Socket.OSSupportsIPv6, "needs IPv6 on loopback");
        // Once a listener's queue is full, the kernel drops whatever else comes.
        using var full = new Socket(AddressFamily.InterNetworkV6, SocketType.Stream, ProtocolType.Tcp);
        full.Bind(new IPEndPoint(IPAddress.IPv6Loopback, secure.Port));
        full.Listen(0);
        using var queued = new TcpClient("::1", secure.Port);
        Write("hosts", "::1 corp.test\n127.0.0.1 corp.test\n");
        Env["GOSHIM_TIMEOUT"] = "10";
        BothGetThrough();
    }

    [Theory]
    [InlineData("http://me:secret@HOST", "me:secret")]
    [InlineData("me@corp.test:p%40ss@HOST", "me@corp.test:p@ss")]
    [InlineData("other://me:secret@HOST/", "me:secret")]
    public void A_proxy_gets_its_login_as_Basic_without_asking(string variable, string login)
    {
        const string Challenges =
            "Proxy-Authenticate: Negotiate\r\nProxy-Authenticate: NTLM\r\nProxy-Authenticate: Basic\r\n";
        var expected = "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(login));
        using var proxy = new WebServer(request =>
            request["Proxy-Authorization"] == expected
                ? new(200) { TunnelTo = secure.Port }
                : new(407, Headers: Challenges)
        );
        Env["HTTPS_PROXY"] = variable.Replace("HOST", $"127.0.0.1:{proxy.Port}");
        BothGetThrough();
        Assert.All(proxy.Requests, request => Assert.Equal(expected, request["Proxy-Authorization"]));
        Assert.Equal(secure.Requests.Count, proxy.Requests.Count);
        Assert.All(secure.Requests, request => Assert.Null(request["Proxy-Authorization"]));

        Env["HTTPS_PROXY"] = $"http://me:hunter2@127.0.0.1:{proxy.Port}";
        Run("goshim install 1.23.5").Fails("requires a login, or refused the one given").Never("hunter2");
    }

    [Theory]
    [InlineData("ALL_PROXY=socks5h://CLOSED NO_PROXY=corp.test")]
    [InlineData("all_proxy=socks5h://CLOSED")]
    [InlineData("ALL_PROXY=::not-a-url")]
    [InlineData("HTTP_PROXY=http://[::1")]
    [InlineData("HTTPS_PROXY=socks5h://CLOSED no_proxy=.test")]
    public void A_variable_that_does_not_stop_Go_does_not_stop_goshim(string variables)
    {
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        foreach (var pair in variables.Replace("CLOSED", $"{closed.LocalEndPoint}").Split(' '))
            Env[pair.Split('=')[0]] = pair.Split('=')[1];
        BothGetThrough();
    }

    [Theory]
    [InlineData("socks5")]
    [InlineData("socks5h")]
    public void A_SOCKS_proxy_is_given_the_name_and_the_login(string scheme)
    {
        using var socks = new SocksServer(secure.Port);
        Env["HTTPS_PROXY"] = $"{scheme}://me:secret@127.0.0.1:{socks.Port}";
        BothGetThrough();
        Assert.Equal(Enumerable.Repeat("me:secret@corp.test", secure.Requests.Count), socks.Visits);
    }

    [Fact]
    public void Loopback_is_never_sent_to_a_proxy()
    {
        using var local = new WebServer(Site.Honest, "localhost");
        (Env["GOSHIM_ORIGIN"], Env["GOPROXY"], Env["HTTPS_PROXY"]) = (
            $"{local.Url}/dl",
            $"{local.Url}/proxy",
            Site.Url
        );
        Write("ca.pem", local.CertificatePem);
        BothGetThrough();
        Assert.Empty(Site.Server.Requests);
    }

    [Fact]
    public void With_no_DNS_or_no_TLS_the_error_says_so()
    {
        RunWithOwnMounts("goshim install stable", withoutNetwork: true)
            .Fails("cannot look up corp.test: no DNS server answers");
        RunWithOwnMounts("mount --bind nsswitch.conf /etc/nsswitch.conf; goshim install stable", withoutNetwork: true)
            .Fails("cannot look up corp.test: no such host");

        foreach (
            var (answer, cause) in new[]
            {
                ("HTTP/1.1 400 Bad Request\r\n\r\n", "does not use TLS"),
                ("", "closed the connection"),
            }
        )
        {
            using var listener = new TcpListener(IPAddress.Loopback, 0);
            listener.Start();
            _ = AnswerEveryoneAsync(listener, answer);
            Run($"GOSHIM_ORIGIN=https://{listener.LocalEndpoint} goshim install stable")
                .Fails("the TLS handshake with", cause);
        }
    }

    private static async Task AnswerEveryoneAsync(TcpListener listener, string answer)
    {
        while (true)
        {
            using var caller = await listener.AcceptSocketAsync();
            await caller.ReceiveAsync(new byte[4096]);
            await caller.SendAsync(Encoding.ASCII.GetBytes(answer));
        }
    }

    private void BothGetThrough()
    {
        var go = Needs.Testbed().GoRoot("go1.23.5") + "/bin/go";
        Write($"{User}/.config/go/telemetry/mode", "off");
        const string Names = "mount --bind hosts /etc/hosts; mount --bind nsswitch.conf /etc/nsswitch.conf;";
        RunWithOwnMounts($"{Names} {go} list -m example.com/m@v1.0.0").Ok().Prints("example.com/m v1.0.0");
        RunWithOwnMounts($"{Names} go +1.22.12 version").Ok().Prints("go1.22.12").Never("trying");
    }
}
