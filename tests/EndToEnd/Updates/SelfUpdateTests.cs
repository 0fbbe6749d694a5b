namespace GoShim.Tests.Updates;

public sealed class SelfUpdateTests : UpdateSandbox
{
    public SelfUpdateTests() => Install("2.0.0");

    [Fact]
    public void An_update_replaces_the_file_with_no_API_call_and_a_rollback_needs_no_network()
    {
        Env["GITHUB_TOKEN"] = "not for this server";
        Run("goshim selfupdate --rollback").Fails("no earlier goshim");
        Publish("2.1.0");
        Assert.Equal("goshim 2.1.0 is available; this is 2.0.0", Run("goshim selfupdate --check").Line);
        Assert.Equal("2.0.0", InstalledVersion);
        Run($"rm {Home}/bin/gofmt && cp {Installed} {Home}/bin/gofmt").Ok();

        Assert.Equal("updated goshim from 2.0.0 to 2.1.0", Run("goshim selfupdate").Line);
        Assert.Equal("goshim 2.1.0 is up to date", Run("goshim selfupdate").Line);
        Assert.Equal("goshim 2.1.0 is up to date", Run("goshim selfupdate --version 2.1.0").Line);
        Run($"cd {Home}/bin && cmp go goshim && cmp gofmt goshim").Ok();
        Assert.All(Site.Server.Requests, request =>
            Assert.Matches("^/releases/(latest/download|download/v2.1.0)/", request.Path)
        );
        Assert.All(Site.Server.Requests, request => Assert.Null(request["Authorization"]));
        Assert.Equal(
            "rolled back goshim from 2.1.0 to 2.0.0",
            Run("GOSHIM_OFFLINE=on goshim selfupdate --rollback").Line
        );
    }

    [Theory]
    [InlineData("rm checksums.txt.sig", "has no signature")]
    [InlineData(
        "rm checksums.*; goshim release keygen --key ../other; goshim release sign . --version 2.1.0 --key ../other",
        "is signed by a key that is not trusted"
    )]
    [InlineData("sed -i 's/2[.]1[.]0/2.2.0/' checksums.txt", "was altered after it was signed")]
    [InlineData("rm checksums.txt.signers; echo >>checksums.txt", "matches no trusted key")]
    [InlineData("echo >>goshim-*", "failed its checksum")]
    public void A_release_that_was_tampered_with_is_refused(string tampering, string message)
    {
        Run($"cd {Publish("2.1.0")}; {tampering.Replace("goshim-*", Asset)}").Ok();
        Refused("goshim selfupdate", message);
    }

    [Fact]
    public void Only_version_goes_down_and_then_the_signed_line_must_match()
    {
        var old = Publish("1.9.0");
        Refused("goshim selfupdate", "offers 1.9.0 as the latest release, which is older than the installed 2.0.0");
        Run($"cp -r {old} {old}/../v3.0.0").Ok();
        Refused("goshim selfupdate --version 3.0.0", "is signed as v1.9.0");
        Refused("goshim selfupdate --version 4.0.0", "has no release v4.0.0");
        Run("goshim selfupdate --version v1.9.0").Ok();
        Assert.Equal("1.9.0", InstalledVersion);
    }

    [Fact]
    public void A_signed_release_that_cannot_serve_here_is_refused()
    {
        Publish("2.1.0", name: "goshim-plan9-386");
        Refused("goshim selfupdate", "has no file for this platform");
        Publish("2.2.0", "not a program"u8.ToArray());
        Refused("goshim selfupdate", "does not start");
        Publish("2.3.0", BinaryOf("1.0.0"));
        Refused("goshim selfupdate", "calls itself 1.0.0, but was signed as 2.3.0");
        Publish("2.4.0");
        Refused($"chmod 555 {Home}/bin && {Unprivileged} goshim selfupdate", $"cannot write to {Home}/bin");
    }

    [Fact]
    public void A_build_with_no_URL_or_key_names_both_settings() =>
        Refused("GOSHIM_UPDATE_URL= GOSHIM_UPDATE_KEYS= goshim selfupdate", "`update-url` and `update-keys`");

    [Fact]
    public void Keys_can_rotate_since_any_signer_will_do()
    {
        var folder = Publish("2.1.0");
        var next = Run($"goshim release keygen --key next.key").Line;
        Run($"GOSHIM_SIGNING_KEY=\"$(cat next.key)\" goshim release sign {folder} --version 2.1.0").Ok();
        Assert.Equal(2, File.ReadAllLines($"{folder}/checksums.txt.sig").Length);
        Run($"goshim selfupdate --check && GOSHIM_UPDATE_KEYS={new string('1', 64)},{next} goshim selfupdate").Ok();
    }

    [Theory]
    [InlineData("lib/node_modules/goshim-linux-x64/bin", "npm update --global goshim")]
    [InlineData("homebrew/Cellar/goshim/2.0.0/bin", "brew upgrade goshim")]
    [InlineData(".local/pipx/venvs/goshim/bin", "pipx upgrade goshim")]
    public void A_package_managers_copy_names_that_manager_and_changes_nothing(string folder, string command)
    {
        Publish("2.1.0");
        Run($"install -D {Installed} {folder}/goshim && ln -s {folder}/goshim linked").Ok();
        var before = Snapshot(Work);
        Run("./linked selfupdate").Fails(command);
        Assert.Equal(before, Snapshot(Work));
    }

    [Fact]
    public void Go_never_fails_during_fifty_updates_and_rollbacks_and_never_looks_for_one()
    {
        Publish("2.1.0");
        Run("go version && go version").Ok();
        Assert.DoesNotContain(Site.Server.Requests, request =>
            request.Path.StartsWith("/releases", StringComparison.Ordinal)
        );
        var loop = Start("while [ ! -e stop ]; do go version || exit; done");
        Run("for n in $(seq 50); do goshim selfupdate && goshim selfupdate --rollback || exit; done").Ok();
        Write("stop", "");
        Assert.True(loop.Wait().Silent().Lines.Length > 100);
    }

    [Fact]
    public void A_kill_at_any_moment_leaves_a_working_goshim()
    {
        Publish("2.1.0");
        var watch = System.Diagnostics.Stopwatch.StartNew();
        Run("goshim selfupdate").Ok();
        var (time, random) = (watch.Elapsed, new Random(20261220));
        for (var round = 0; round < 40; round++)
        {
            var running = Start($"exec goshim selfupdate {(round % 2 == 0 ? "--rollback" : "--version 2.1.0")}");
            Thread.Sleep(time * random.NextDouble() / (round % 2 == 0 ? 2 : 1));
            running.Signal(9).Wait();
            Assert.Contains(InstalledVersion, new[] { "2.0.0", "2.1.0" });
            Run("go version").Ok();
        }
        Run("goshim selfupdate --rollback && goshim selfupdate --version 2.1.0").Ok();
        Assert.Equal(
            [
                ".goshim-commands",
                ".goshim-home",
                ".goshim-lock",
                ".goshim-previous",
                "go",
                "go1.23.5",
                "gofmt",
                "goshim",
            ],
            Names($"{Home}/bin")
        );
    }

    [Fact]
    public void GITHUB_TOKEN_opens_a_private_release_and_goes_to_the_API_alone()
    {
        var files = Directory.GetFiles(Publish("2.1.0"));
        using var github = new WebServer(
            request =>
                (request["Host"], request.Path.Split('/')[^1], request["Authorization"]) switch
                {
                    ("api.github.com", "latest" or "v2.1.0", "Bearer secret") => Reply.Of(
                        System.Text.Json.JsonSerializer.Serialize(
                            new
                            {
                                assets = files.Select(
                                    (file, id) =>
                                        new
                                        {
                                            id,
                                            name = Path.GetFileName(file),
                                            url = "https://assets.test/stolen",
                                        }
                                ),
                            }
                        )
                    ),
                    ("api.github.com", var id, "Bearer secret") when request["Accept"] == "application/octet-stream" =>
                        Reply.Redirect($"https://assets.test/{id}"),
                    ("assets.test", var id, _) => Reply.OfFile(files[int.Parse(id)]),
                    _ => new(404),
                },
            "github.com",
            "api.github.com",
            "assets.test"
        );
        // The loopback proxy joins every host name to that one loopback server.
        Site.Fault = (_, _) => new(200) { TunnelTo = github.Port };
        (Env["GOSHIM_UPDATE_URL"], Env["SSL_CERT_FILE"]) = (
            "https://github.com/owner/private/releases",
            Write("ca.pem", github.CertificatePem)
        );

        Refused("goshim selfupdate", "GITHUB_TOKEN");
        Run("GITHUB_TOKEN=secret goshim selfupdate").Ok().Never("secret");
        Assert.Equal("2.1.0", InstalledVersion);
        Assert.All(github.Requests, request =>
            Assert.Equal(request["Host"] == "api.github.com", request["Authorization"] is not null)
        );
    }

    private void Refused(string command, string message)
    {
        var before = File.ReadAllBytes(Installed);
        Run(command).Fails(message);
        Assert.True(before.AsSpan().SequenceEqual(File.ReadAllBytes(Installed)));
        Assert.Equal([".goshim-home", ".goshim-lock", "go", "gofmt", "goshim"], Names($"{Home}/bin"));
    }
}
