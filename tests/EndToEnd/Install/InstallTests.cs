using System.Formats.Tar;

namespace GoShim.Tests.Install;

public sealed class InstallTests : Sandbox
{
    private string[] IndexRequests =>
        [.. Site.Server.Requests.Where(request => !request.IsArchive).Select(request => request.Target)];

    [Fact]
    public void A_first_call_writes_two_plain_lines_to_stderr_and_nothing_of_its_own_to_stdout()
    {
        Write("go.mod", "module m\ngo 1.22\n");
        var result = Run("go version");
        Assert.Equal("go version go1.22.12 fake", result.Line);
        Assert.Collection(
            result.ErrLines,
            line =>
                Assert.Matches(
                    @"^goshim: downloading go1.22.12 \(\d+ kB\) from http://\S+ \(asked for by \S+/go.mod:2\)$",
                    line
                ),
            line =>
                Assert.Matches(@"^goshim: installed go1.22.12 in [\d.]+s, verified by the index of http://\S+$", line)
        );
        Run($"cd {Home}/toolchains/go1.22.12 && sha256sum --quiet -c ../../receipts/go1.22.12.sha256").Silent();
        Assert.Contains(
            $"sha256 {FakeGo.Sha256(Site.Archive("go1.22.12"))}",
            Read($"{Home}/receipts/go1.22.12.receipt")
        );
    }

    [Fact]
    public void A_terminal_gets_a_bar_with_size_speed_and_time_left_and_NO_COLOR_is_honoured()
    {
        Site.Publish("go1.22.12", FakeGo.Files("go1.22.12", 1_000_000));
        var script = Needs.Program("script");
        Assert.Matches(
            @"\rgo1.22.12 \[#{20}\] 1.\d MB/1.\d MB  [\d.]+ [kMG]B/s  0s left",
            Run($"TERM=xterm {script} -qec 'go +1.22 version >out' /dev/null").Prints("\e[1m").Line
        );
        Assert.Equal("go version go1.22.12 fake\n", Read("out"));
        Run($"TERM=xterm NO_COLOR=1 {script} -qec 'go +1.23 version' /dev/null").Ok().Prints(" left").Never("\e");
    }

    [Fact]
    public void The_short_list_is_asked_first_and_each_list_is_cached_for_ten_minutes()
    {
        Run("goshim install stable 1.22").Ok();
        Assert.Equal(["/dl/?mode=json"], IndexRequests);
        Run("goshim install 1.21.0 && goshim install 1.20.0").Ok();
        Assert.Equal(["/dl/?mode=json", "/dl/?mode=json&include=all"], IndexRequests);
        Run($"touch -d '11 minutes ago' {Home}/cache/* && goshim install stable").Ok();
        Assert.Equal(3, IndexRequests.Length);
    }

    [Fact]
    public void A_stale_list_is_used_when_the_index_is_down()
    {
        Run($"goshim list --remote && touch -d '3 days ago' {Home}/cache/*").Ok();
        Site.Fault = (request, reply) => request.IsArchive ? reply : Reply.Of("<html>Sign in</html>", "text/html");
        Run("go +1.21 version").Ok().Prints("go1.21.13").Says("using the list of releases from");
    }

    [Fact]
    public void A_compressed_index_is_read_and_an_archive_is_asked_for_as_it_is()
    {
        Site.Fault = (request, reply) =>
            request["Accept-Encoding"] == "gzip"
                ? new(200, FakeGo.Gzip(gzip => gzip.Write(reply.Body)), "Content-Encoding: gzip\r\n")
                : reply;
        Assert.Equal("go1.23.5", Reaches());
        Assert.Equal(["gzip", "identity"], Site.Server.Requests.Select(request => request["Accept-Encoding"]));
    }

    [Theory]
    [InlineData("pax")]
    [InlineData("gnu")]
    [InlineData("zip")]
    [InlineData("zip with sizes in its headers")]
    public void Long_large_and_non_ASCII_names_are_unpacked_whole_under_LANG_C(string format)
    {
        var files = FakeGo.Files("go1.22.12", 2_000_000);
        files["test/issue27836.dir/\u00DEfoo.go"] = "package foo\n"u8.ToArray();
        files[$"src/{new string('d', 90)}/{new string('f', 120)}.go"] = "package long\n"u8.ToArray();
        files["src/testdata/inner.zip"] = FakeGo.Zip(FakeGo.Files("go1.1", 100_000));
        new Random(1).NextBytes(files["src/large.bin"] = new byte[3 << 20]);
        Site.PublishArchive(
            "go1.22.12",
            format is "pax" or "gnu"
                ? FakeGo.TarGz(files, Enum.Parse<TarEntryFormat>(format, true))
                : FakeGo.Zip(files, sizesFollow: format == "zip"),
            format is "pax" or "gnu" ? ".tar.gz" : ".zip"
        );

        Assert.Equal("go1.22.12", Reaches("LANG=C LC_ALL=C go +1.22 version"));
        var root = $"{Home}/toolchains/go1.22.12";
        Assert.All(files, file => Assert.Equal(file.Value, File.ReadAllBytes(Path.Join(root, file.Key))));
        Assert.Equal(
            ["./bin/go", "./bin/gofmt", "./pkg/tool/compile"],
            Run($"cd {root} && find . -type f -perm -u+x | sort").Lines
        );
    }

    [Fact]
    public void Unpacking_begins_before_the_download_ends_and_nothing_is_published_until_it_does()
    {
        Site.Publish("go1.22.12", FakeGo.Files("go1.22.12", 4_000_000));
        foreach (var useProxy in new[] { false, true })
        {
            using var hold = new ManualResetEventSlim();
            Site.OnArchives(reply => reply with { StopAfter = 3_000_000, Hold = hold });
            if (useProxy)
                UseProxy();
            var running = Start("go +1.22.12 version");
            Running.Until(() => Exists($"{Home}/toolchains/.staging-go1.22.12/src/fmt/print.go"), "the first files");
            Assert.Equal([".staging-go1.22.12"], Toolchains);
            hold.Set();
            running.Wait().Ok();
            Run("goshim uninstall 1.22").Ok();
        }
    }

    [Fact]
    public void Install_takes_several_goes_on_after_a_failure_and_says_what_was_there()
    {
        Run("goshim install 1.21.0").Ok();
        var result = Run("goshim install 1.21.0 1.21.99 1.22").Exits(1).Says("go1.21.99 is not among the Go releases");
        Assert.Equal(["go1.21.0 is already installed", "go1.22.12 is installed"], result.Lines);
    }

    [Fact]
    public void Install_moves_a_series_to_its_newest_patch_but_with_no_argument_takes_what_go_would()
    {
        Write("go.mod", "module m\ngo 1.22\n");
        Run("goshim install 1.22.3 && goshim install").Ok().Prints("go1.22.3 is already installed");
        Run("goshim install 1.22").Ok();
        Assert.Equal("go1.22.12", Reaches());
    }

    [Theory]
    [InlineData(
        "bin/go",
        "#!/bin/sh\necho go version go1.1 fake\n",
        "`go version` of go1.22.12 does not print go1.22.12"
    )]
    [InlineData("bin/go", "#!/bin/sh\nexit 3\n", "exit code 3")]
    [InlineData("bin/gofmt", null, "it has no bin/gofmt")]
    [InlineData("VERSION", "go1.21.0\n", "it holds go1.21.0, not go1.22.12")]
    public void A_toolchain_that_is_not_what_it_claims_is_not_kept(string name, string content, string complaint)
    {
        var files = FakeGo.Files("go1.22.12");
        files.Remove(name);
        if (content is not null)
            files[name] = Encoding.UTF8.GetBytes(content);
        Site.Publish("go1.22.12", files);
        Run("goshim install 1.22.12").Fails(complaint);
        AssertNothingLeftBehind();
    }

    [Fact]
    public void A_release_with_no_build_for_this_platform_says_so()
    {
        Site.PublishArchive("go1.18.1", [], platform: "plan9-386");
        Run("go +1.18.1 version").Fails($"go1.18.1 has no build for {FakeGo.Platform}");
    }

    [Fact]
    public void Tools_that_go_installed_are_untouched_by_a_change_of_version()
    {
        var tool = WriteProgram($"{User}/go/bin/tool", "echo here");
        Run("go +1.21 version && go +1.22 version && goshim uninstall 1.21 && goshim gc --unused-for 0").Ok();
        Assert.Equal("here", Run(tool).Line);
    }

    [Theory]
    [InlineData("tar cf", "tar")]
    [InlineData("gzip", "tar.gz")]
    [InlineData("xz", "tar.xz")]
    [InlineData("bzip2", "tar.bz2")]
    [InlineData("zstd", "tar.zst")]
    [InlineData("zip", "zip")]
    [InlineData("7z", "7z")]
    public void An_archive_that_the_user_brings_installs_with_no_network(string packer, string ending)
    {
        Needs.Program(packer.Split(' ')[0]);
        PlaceGo("go", "go1.25.1");
        Run(
                ending switch
                {
                    "zip" => "zip -qr a.zip go",
                    "7z" => "7z a a.7z go",
                    "tar.xz" => "tar caf a.tar.xz -C go .",
                    _ => $"tar caf a.{ending} go",
                }
            )
            .Ok();
        var install = $"goshim install --archive a.{ending} --sha256";
        Run($"{install} {new string('0', 64)}").Fails("failed its checksum", new string('0', 64));
        AssertNothingLeftBehind();

        install += $" {FakeGo.Sha256(File.ReadAllBytes(PathOf($"a.{ending}")))}";
        Run(install).Ok().Prints("go1.25.1 is installed");
        Run(install).Ok().Prints("already installed");
        Run($"rm {Home}/toolchains/go1.25.1/src/go.mod && goshim verify --repair && goshim verify").Ok();
        Assert.Equal("go1.25.1", Reaches("go +1.25 version"));
        Assert.Equal(["go1.25.1"], Toolchains);
        Assert.Empty(Site.Server.Requests);
    }

    [Fact]
    public void A_brought_archive_needs_a_hash_and_must_be_a_toolchain()
    {
        Write("a.bin", "just some text, which is no archive at all");
        Run("goshim install --archive a.bin").IsMisuse("--sha256");
        Run("goshim install --archive a.bin --sha256 $(sha256sum a.bin | cut -c-64)").Fails("cannot be unpacked");
        Run("tar cf a.tar a.bin && goshim install --archive a.tar --sha256 $(sha256sum a.tar | cut -c-64)")
            .Fails("no VERSION file");
        AssertNothingLeftBehind();
    }

    [Fact]
    public void Two_revisions_of_the_Microsoft_build_and_upstream_stand_side_by_side()
    {
        Site.PublishMicrosoft("1.23.5-1");
        Run("GOTOOLCHAIN=auto go +microsoft-1.23 install x.org/y@v1")
            .Ok()
            .Prints("GOTOOLCHAIN=[local] GOSHIM_TOOLCHAIN=[microsoft-1.23.5-1]");
        Site.PublishMicrosoft("1.23.5-2");
        Run("go +microsoft-1.23.5 build").Silent().Prints("microsoft-1.23.5-1");
        Run("goshim install microsoft-1.23.5 1.23").Ok();
        Assert.Equal(["go1.23.5", "microsoft-1.23.5-1", "microsoft-1.23.5-2"], Toolchains);
        Run("go +microsoft-1.23 build").Prints("microsoft-1.23.5-2");
        Run("goshim pin microsoft-1.23.5-1 && goshim lock && goshim which").Ok().Prints("microsoft-1.23.5-1/bin/go");
    }

    [Fact]
    public void A_Microsoft_link_that_leads_to_a_web_page_or_another_version_is_an_error()
    {
        Site.PublishMicrosoft("1.23.5-1");
        Site.Files["/microsoft/go1.22.assets.json"] = Site.Files["/microsoft/go1.23.assets.json"];
        Site.Files["/microsoft/go1.21.assets.json"] = "<html>Search</html>"u8.ToArray();
        Run("go +microsoft-1.22 version").Fails("which is not microsoft-1.22");
        Run("go +microsoft-1.21 version").Fails("is not a release of Microsoft's build");
    }
}
