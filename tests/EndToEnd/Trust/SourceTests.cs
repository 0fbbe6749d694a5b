namespace GoShim.Tests.Trust;

public sealed class SourceTests : Sandbox
{
    private const string Name = "go1.22.12",
        Install = "go +1.22.12 version";

    private static string ZipPath => $"/proxy/golang.org/toolchain/@v/{FakeGo.ModuleVersion(Name)}.zip";

    private string Source => (string)Run("goshim list --json").Json[0]["source"];

    [Fact]
    public void Mirrors_are_tried_in_order_and_one_that_lies_is_reported_and_passed_over()
    {
        var forged = FakeGo.TarGz(FakeGo.Files(Name, 4000));
        Site.Files[$"/liar/{FakeSite.FileName(Name)}"] = forged;
        Env["GOSHIM_MIRROR"] = $"{Site.Url}/empty, {Root}/no-such-folder, {Site.Url}/liar, {Site.Url}/mirror";
        Run(Install).Ok().Says("warning", FakeGo.Sha256(forged), FakeGo.Sha256(Site.Archive(Name)));
        Assert.Equal(
            ["empty", "liar", "mirror"],
            Site.Server.Requests.Where(request => request.IsArchive).Select(request => request.Path.Split('/')[1])
        );
        Assert.Equal("mirror", Source);
    }

    [Theory]
    [InlineData(true, false, "mirror,origin")]
    [InlineData(false, true, "mirror,goproxy,origin")]
    [InlineData(true, true, "mirror,origin,goproxy")]
    [InlineData(false, false, "mirror,origin,goproxy")]
    public void The_order_of_sources_follows_what_the_user_set(bool origin, bool proxy, string order)
    {
        (Env["GOSHIM_ORIGIN"], Env["GOPROXY"]) = (origin ? Site.Url : null, proxy ? Site.Url : null);
        Assert.Equal(order, Run("goshim config get sources").Line);
    }

    [Fact]
    public void With_only_the_company_proxy_in_reach_a_series_resolves_and_installs_whole()
    {
        Env["GOSHIM_ORIGIN"] = $"{Root}/out-of-reach";
        Write($"{User}/.config/go/env", $"GOPROXY={Site.Url}/proxy\nGOSUMDB={Site.SumDb.Key}\n");
        Run("go +1.22 version").Ok().Prints(Name).Says($"verified by the checksum database {FakeSumDb.Name}");
        Assert.Equal("go1.23.5", Reaches());
        Run(
                $"cd {Home}/toolchains/{Name} && test -x pkg/tool/compile && test -f src/go.mod && ! test -e src/_go.mod && goshim verify"
            )
            .Ok();
        Run("go +1.22.99 version").Fails("is not among the Go releases", "the newest 1.22 is 1.22.12");
    }

    [Theory]
    [InlineData("URL/absent,URL/proxy", true)]
    [InlineData(" URL/broken | ,URL/proxy", true)]
    [InlineData("URL/broken,URL/proxy", false)]
    [InlineData("URL/absent,off,URL/proxy", false)]
    [InlineData("off", false)]
    public void GOPROXY_is_a_list_with_the_meaning_that_Go_gives_it(string list, bool works)
    {
        UseProxy();
        (Env["GOPROXY"], Env["GOSUMDB"]) = (list.Replace("URL", Site.Url), $"{Site.SumDb.Key} {Site.Url}/sumdb");
        Site.Fault = (request, reply) =>
            request.Path.StartsWith("/broken", StringComparison.Ordinal) ? new(400) : reply;
        Run(Install).Exits(works ? 0 : 1);
    }

    [Fact]
    public void A_zip_in_the_module_cache_is_verified_and_used_with_no_download()
    {
        UseProxy();
        Env["GOSHIM_SOURCES"] = "goproxy,origin";
        var cached = Write($"{User}/go/pkg/mod/cache/download{ZipPath["/proxy".Length..]}", Site.Files[ZipPath]);
        Assert.Equal(Name, Reaches(Install));
        Assert.Equal(0, Site.Downloads);

        Write(cached, FakeGo.Module(Name, FakeGo.Files(Name, 4000)).Zip);
        Run($"goshim uninstall 1.22 && {Install}").Ok().Says("failed its checksum");
        Assert.Equal(1, Site.Downloads);
        Assert.True(Exists(cached));
    }

    [Fact]
    public void A_forged_module_is_refused_with_both_hashes()
    {
        UseProxy();
        var (zip, h1) = FakeGo.Module(Name, FakeGo.Files(Name, 4000));
        Site.Files[ZipPath] = zip;
        Run(Install).Fails(h1, FakeGo.Module(Name, FakeGo.Files(Name)).H1);
        AssertNothingLeftBehind();
    }

    [Fact]
    public void With_GOSUMDB_off_the_proxy_is_refused_unless_a_lock_has_the_h1()
    {
        UseProxy();
        Write("go.mod", "module m\ngo 1.22.12\n");
        Run("GOSUMDB=off GONOSUMDB='*' GOFLAGS=-insecure go version")
            .Fails("GOSUMDB is off and no lock file has an h1:");
        Assert.Equal(0, Site.Downloads);
        Run("goshim lock && GOSUMDB=off go version").Ok().Says("verified by " + PathOf("go-toolchain.lock"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Credentials_work_stay_with_their_host_and_are_never_shown(bool inUrl)
    {
        using var elsewhere = new WebServer(Site.Honest);
        Site.Fault = (request, reply) =>
            request["Authorization"] != "Basic " + Convert.ToBase64String("me:hunter@2"u8) ? new(401)
            : request.IsArchive ? Reply.Redirect($"http://localhost:{elsewhere.Port}{request.Target}")
            : reply;
        UseProxy();
        Run(Install).Fails("HTTP 401", ".netrc");
        if (inUrl)
            Env["GOPROXY"] = Env["GOPROXY"].Replace("://", "://me:hunter%402@");
        else
            Write(
                $"{User}/.netrc",
                "macdef x\nmachine 127.0.0.1 login no password no\n\nmachine 127.0.0.1\n  login me\n  password hunter@2\ndefault login any password any\n"
            );

        Run($"{Install} && goshim why && goshim list --json && goshim doctor; go +1.22.99; grep -r hunter {Home}")
            .Prints(Name)
            .Never("hunter");
        Assert.NotEmpty(elsewhere.Requests);
        Assert.All(elsewhere.Requests, request => Assert.Null(request["Authorization"]));
    }

    [Fact]
    public void Plain_HTTP_is_not_trusted_beyond_loopback()
    {
        Env["HTTP_PROXY"] = Site.Url;
        Run($"GOSHIM_ORIGIN=http://me:hunter2@origin.test/ {Install}")
            .Fails("plain http only on loopback")
            .Never("hunter2");
        Site.Fault = (_, _) => Reply.Redirect("http://origin.test/");
        Run(Install).Fails("which is not HTTPS");
        Assert.Single(Site.Server.Requests);
    }

    [Fact]
    public void Ten_redirects_are_followed_and_no_more()
    {
        var hops = 11;
        Site.Fault = (request, reply) => request.IsArchive && hops-- > 0 ? Reply.Redirect(request.Target) : reply;
        Run(Install).Fails("redirects more than the limit of 10");
        hops = 10;
        Run(Install).Ok();
    }

    [Theory]
    [InlineData(3, "is valid only from")]
    [InlineData(-5, "was valid only until")]
    public void A_certificate_that_is_out_of_date_gives_both_times_and_a_word_on_the_clock(int days, string words)
    {
        using var secure = new WebServer(Site.Honest, DateTimeOffset.UtcNow.AddDays(days), "localhost");
        Env["SSL_CERT_FILE"] = Write("ca.pem", secure.CertificatePem);
        Run($"GOSHIM_ORIGIN={secure.Url}/dl/ {Install}")
            .Fails(words, "this machine's clock says 20", "if the clock is wrong")
            .Never("CA ");
        Assert.Empty(secure.Requests);
    }

    [Fact]
    public void A_trusted_certificate_for_another_name_is_refused()
    {
        using var secure = new WebServer(Site.Honest, "other.test");
        Env["SSL_CERT_FILE"] = Write("ca.pem", secure.CertificatePem);
        Run($"GOSHIM_ORIGIN={secure.Url}/dl/ {Install}").Fails("cannot trust the connection", "NameMismatch");
        Assert.Empty(secure.Requests);
    }

    [Fact]
    public void A_private_CA_is_named_in_the_error_and_works_through_SSL_CERT_FILE_or_the_system_store()
    {
        using var secure = new WebServer(Site.Honest, "localhost");
        (Env["GOSHIM_ORIGIN"], Env["NO_PROXY"]) = ($"{secure.Url}/dl", "other.test, localhost");
        var pem = Write("certs/ca.pem", secure.CertificatePem);
        Run(Install).Fails("cannot trust the connection", "SSL_CERT_FILE");
        Run($"SSL_CERT_FILE={pem} {Install}").Ok();
        Assert.Empty(Site.Server.Requests);
        if (Directory.Exists("/etc/ssl/certs"))
            RunWithOwnMounts("mount --bind certs /etc/ssl/certs; go +1.23.5 version").Ok();
    }

    [Fact]
    public void HTTPS_goes_through_HTTPS_PROXY_and_never_redirects_to_HTTP()
    {
        using var secure = new WebServer(
            request =>
                request.Path.Contains("go1.23.5", StringComparison.Ordinal)
                    ? Reply.Redirect(Site.Url + request.Path)
                    : Site.Honest(request),
            "origin.test"
        );
        Site.Fault = (request, _) =>
            request["Proxy-Authorization"] == "Basic " + Convert.ToBase64String("me:secret"u8)
            && request.Target == "origin.test:443"
                ? new(200) { TunnelTo = secure.Port }
                : new(407, Headers: "Proxy-Authenticate: Basic\r\n");
        (Env["GOSHIM_ORIGIN"], Env["HTTPS_PROXY"], Env["SSL_CERT_FILE"]) = (
            "https://origin.test/dl",
            Site.Url.Replace("://", "://me:secret@"),
            Write("ca.pem", secure.CertificatePem)
        );
        Assert.Equal(Name, Reaches(Install));
        Run("go +1.23.5 version").Fails("which is not HTTPS").Never("secret");
        Assert.Equal(0, Site.Downloads);
    }

    [Theory]
    [InlineData("me:hunter2@localhost/x")]
    [InlineData("http://me:hunter2/@127.0.0.1:1/")]
    [InlineData("https://me:hunter,2@127.0.0.1:1/x")]
    [InlineData("file:///a%00b")]
    public void An_address_that_does_not_parse_is_refused_without_showing_its_password(string address) =>
        Run($"GOSHIM_MIRROR={address} {Install}").Fails("is not a value for `mirror`").Never("hunter");

    [Fact]
    public void A_mirror_folder_is_verified_can_be_extended_and_serves_as_it_is_or_behind_a_static_server()
    {
        Site.PublishArchive(Name, [1, 2, 3], ".zip", "windows-arm64");
        Run(
                $"goshim mirror site 1.22 --platform windows-arm64 --platform {FakeGo.Platform} && goshim mirror site stable"
            )
            .Ok();
        Run("goshim mirror site 1.22.12").Ok().Prints("is there already");
        Site.OnArchives(reply => reply with { Body = reply.Body[1..] });
        var before = Snapshot(PathOf("site"));
        Run("goshim mirror site 1.21").Fails("failed its checksum");
        Assert.Equal(before, Snapshot(PathOf("site")));
        Assert.Equal([1, 2, 3], File.ReadAllBytes(PathOf($"site/{Name}.windows-arm64.zip")));

        using var server = WebServer.OfFolder(PathOf("site"));
        Assert.Equal("go1.23.5", Reaches($"GOSHIM_OFFLINE=on GOSHIM_ORIGIN={PathOf("site")} go version"));
        Assert.Equal(Name, Reaches($"GOSHIM_ORIGIN={server.Url} go +1.22 version"));
    }
}
