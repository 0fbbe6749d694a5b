namespace GoShim.Tests.Automation;

/// <summary>With real toolchains. The tools example.com/hello and example.com/modern print their version and the Go that built them.</summary>
[Trait("Runs", "Once")]
public sealed class ToolTests : Sandbox
{
    private const string Pin = "# ours\n[toolchain]\nversion = \"1.22.12\"\n";

    [Fact]
    public void A_tool_is_built_once_for_each_version_and_toolchain()
    {
        UseTestbed();
        Write("go-toolchain.toml", Pin + "[tools]\nhello = \"example.com/hello@v1.0.0\"\n");
        Run("go env -w GOARCH=mips").Ok();
        var firsts = Enumerable
            .Range(0, 6)
            .Select(_ => Start("GOOS=plan9 GOFLAGS=-mod=vendor goshim tool run hello"))
            .ToList()
            .ConvertAll(running => running.Wait());
        Assert.All(firsts, result => Assert.Equal("hello v1.0.0 go1.22.12", result.Line));
        Assert.Single(firsts, result =>
            result.Err.Contains("building example.com/hello@v1.0.0 with go1.22.12", StringComparison.Ordinal)
        );

        Write(
            "other/go-toolchain.toml",
            "[tools]\nhello = { package = \"example.com/hello\", version = \"v1.1.0\" }\n"
        );
        Assert.Equal("hello v1.1.0 go1.22.12", Run("cd other && goshim tool run hello").Line);
        Assert.Equal("hello v1.0.0 go1.22.12", Run("GOPROXY=off goshim tool run hello").Silent().Line);
        Assert.Equal("hello v1.0.0 go1.19.8", Run("goshim pin 1.19 >&2 && goshim tool run hello").Line);

        Run("goshim gc").Prints("nothing to remove");
        Run($"touch -d '40 days ago' {Home}/tools/*/.used && goshim tool run hello && goshim gc")
            .Ok()
            .Prints("removed tool example.com/hello@v1.1.0 for go1.22.12");
        Assert.Single(Names($"{Home}/tools"));
    }

    [Fact]
    public void A_tool_that_needs_a_newer_Go_gets_it_and_says_so()
    {
        UseTestbed();
        Env["GOSHIM_DEFAULT"] = "1.22.12";
        Assert.Equal(
            "modern v1.0.0 go1.23.5",
            Run("goshim tool run example.com/modern@v1.0.0").Says("needs go 1.23.5 or newer", "installed go1.23.5").Line
        );
        Run("goshim tool run example.com/modern@v1.0.0").Silent();
        Run("goshim tool run example.com/absent@v1.0.0").Fails("cannot find example.com/absent@v1.0.0");
    }

    [Theory]
    [InlineData("FIRST,SECOND", false)]
    [InlineData("SECOND/absent,FIRST", true)]
    [InlineData("SECOND/broken,FIRST", true)]
    [InlineData("SECOND/broken|FIRST", true)]
    public void No_more_proxies_are_asked_than_go_install_asks(string list, bool asksSecond)
    {
        var testbed = UseTestbed();
        LendToolchain(testbed, "go1.22.12");
        using var zip = new MemoryStream();
        using (var archive = new System.IO.Compression.ZipArchive(zip, System.IO.Compression.ZipArchiveMode.Create))
        {
            using var source = archive.CreateEntry("corp.test/m@v1.0.0/cmd/x/main.go").Open();
            source.Write("package main\nfunc main() {}\n"u8);
        }
        Site.Files["/proxy/corp.test/m/@v/v1.0.0.zip"] = zip.ToArray();
        Site.Files["/proxy/corp.test/m/@v/v1.0.0.mod"] = "module corp.test/m\n"u8.ToArray();
        Site.Files["/proxy/corp.test/m/@v/v1.0.0.info"] = """{"Version":"v1.0.0"}"""u8.ToArray();
        Site.Files["/proxy/corp.test/m/@v/list"] = "v1.0.0\n"u8.ToArray();
        using var second = new WebServer(request =>
            new(request.Path.StartsWith("/broken", StringComparison.Ordinal) ? 403 : 404)
        );
        (Env["GOPROXY"], Env["GOSUMDB"], Env["GOSHIM_DEFAULT"]) = (
            list.Replace("FIRST", $"{Site.Url}/proxy").Replace("SECOND", second.Url),
            "off",
            "1.22.12"
        );

        (int, bool, bool) Outcome(string command)
        {
            second.Requests.Clear();
            Site.Server.Requests.Clear();
            var result = Run($"GOMODCACHE=$(mktemp -d) GOFLAGS=-modcacherw {command} corp.test/m/cmd/x@v1.0.0");
            return (result.ExitCode, !Site.Server.Requests.IsEmpty, !second.Requests.IsEmpty);
        }
        Assert.Equal(Outcome("go install"), Outcome("goshim tool run"));
        Assert.Equal(asksSecond, !second.Requests.IsEmpty);
    }

    [Fact]
    public void Add_upgrade_and_remove_keep_the_file_and_its_lock_in_step()
    {
        UseTestbed();
        Write("go-toolchain.toml", Pin);
        Run("goshim lock && goshim tool add example.com/hello@v1.0.0 && goshim lock --check").Ok();
        Assert.Equal(Pin + "\n[tools]\nhello = \"example.com/hello@v1.0.0\"\n", Read("go-toolchain.toml"));
        var sum = (string)Run("go mod download -json example.com/hello@v1.0.0").Json["Sum"];
        var locked = Read("go-toolchain.lock");
        Assert.EndsWith($"[tools]\n\"example.com/hello@v1.0.0\" = \"{sum}\"\n", locked);

        Write("go-toolchain.lock", locked.Replace(sum, $"h1:{new string('A', 43)}="));
        Run("goshim tool run hello").Fails("contradicts", sum);
        Run($"rm -r {Home}/tools && goshim tool sync").Fails("contradicts").Never("building");
        Write("go-toolchain.lock", locked);

        Run("goshim tool list && goshim tool upgrade && goshim lock --check && goshim tool run hello")
            .Ok()
            .Prints("not built", "moved hello from v1.0.0 to v1.1.0", "hello v1.1.0 go1.22.12");
        Run("goshim tool add example.com/hello --name again && goshim tool remove hello").Ok();
        Assert.EndsWith("[tools]\nagain = \"example.com/hello@v1.1.0\"\n", Read("go-toolchain.toml"));
        Run("goshim tool remove again && goshim lock --check").Ok();
        Assert.DoesNotContain("hello", Read("go-toolchain.lock"));

        Run(
                "goshim tool add --global example.com/hello@v1.0.0 && goshim tool add example.com/hello && goshim tool link hello"
            )
            .Ok();
        Assert.Equal(
            ["hello v1.1.0 go1.22.12", "hello v1.0.0 go1.22.12"],
            Run($"{Home}/bin/hello && cd / && GOSHIM_DEFAULT=1.22 {Home}/bin/hello").Lines
        );
    }

    [Fact]
    public void A_tool_from_git_is_built_at_its_ref_only_when_called_and_gets_its_arguments_untouched()
    {
        Needs.Program("git");
        WriteProgram(
            "source/make.sh",
            """
            mkdir out
            printf '%s\n' '#!/bin/sh' "echo $(go version) $FLAVOUR" 'printf "[%s]" "$@"; exit 5' >out/tool
            chmod +x out/tool
            """
        );
        Run(
                "cd source && git init -q && git add . && git -c user.name=t -c user.email=t@localhost commit -qm one && git tag v1 && git rm -q make.sh && git -c user.name=t -c user.email=t@localhost commit -qm two"
            )
            .Ok();
        Write(
            "go-toolchain.toml",
            Pin
                + $$"""
                [tools]
                mine = { git = "source", ref = "v1", build = "./make.sh", bin = "out/tool", env = { FLAVOUR = "plain" } }
                unused = { git = "{{Work}}/source", ref = "v1", build = "touch {{Work}}/built" }
                [tasks]
                use = "sh -c 'cd /; mine nested'"
                """
        );
        Run("go version && goshim tool list && goshim why").Ok().Never("building");
        Assert.Equal(
            "go version go1.22.12 fake plain\n[--help][--][a b][]",
            Run("goshim tool run mine --help -- 'a b' ''").Exits(5).Out
        );
        Run("GOSHIM_DEFAULT=1.22.12 goshim task use").Exits(5).Prints("[nested]").Never("building");
        Write("go-toolchain.toml", Read("go-toolchain.toml").Replace("plain", "spicy"));
        Run("goshim tool run mine").Prints("spicy");
        Assert.False(Exists("built"));
        Run("mkdir other && cp go-toolchain.toml other && cd other && goshim tool run mine")
            .Fails($"cannot clone {Work}/other/source");
        Run("goshim tool run unused").Fails("made no program called unused");
    }

    [Fact]
    public void A_link_may_not_hide_an_unrelated_command()
    {
        Write("go-toolchain.toml", "[tools]\nls = 'example.com/ls@v1.0.0'\nhello = 'example.com/hello@v1.0.0'\n");
        WriteProgram($"{Bin}/hello", "# path\texample.com/hello");
        Run("goshim tool link ls").Fails("would hide");
        Run("goshim tool link hello && goshim tool unlink hello").Ok();
        Assert.Empty(Names($"{Home}/bin"));
    }

    [Fact]
    public void Well_known_tools_are_found_by_word_and_a_mistake_names_its_line()
    {
        Run("goshim tool search LANGUAGE").Ok().Prints("golang.org/x/tools/gopls");
        Run("goshim tool add goplz").Fails("did you mean `gopls`?");
        Write("go-toolchain.toml", "[tools]\nbad = '-toolexec=x@v1'\n");
        Run("goshim tool run bad").Fails("go-toolchain.toml:2", "is not package@version");
    }

    [Fact]
    public void A_well_known_name_finds_its_module_and_tags_and_variables_reach_the_build()
    {
        UseTestbed();
        // Fake modules under the real paths: gopls is a module of its own, and stringer is a package deep inside another.
        PublishModule("golang.org/x/tools/gopls", "v0.17.0", "main.go");
        PublishModule("golang.org/x/tools", "v0.30.0", "cmd/stringer/main.go");
        (Env["GOPROXY"], Env["GONOSUMDB"]) = ($"file://{Root}/proxy", "golang.org/x");
        Write("go-toolchain.toml", Pin);
        Run("goshim tool add gopls stringer && goshim lock")
            .Ok()
            .Prints("gopls = golang.org/x/tools/gopls@v0.17.0", "cmd/stringer@v0.30.0");
        Assert.Contains("\"golang.org/x/tools@v0.30.0\" = \"h1:", Read("go-toolchain.lock"));
        Run("goshim tool run gopls").Silent().Never("-tags");

        Write(
            "go-toolchain.toml",
            Pin
                + "[tools.gopls]\npackage = 'golang.org/x/tools/gopls@v0.17.0'\ntags = ['a', 'b']\nenv = { GOFLAGS = '-trimpath' }\n"
        );
        Run("goshim tool run gopls").Ok().Prints("{-tags a,b}", "{-trimpath true}");
    }

    private void PublishModule(string module, string version, string main)
    {
        const string Source =
            "package main\nimport (\"fmt\"; \"runtime/debug\")\nfunc main() { info, _ := debug.ReadBuildInfo(); fmt.Println(info.Settings) }\n";
        var (folder, goMod) = ($"{Root}/proxy/{module}/@v", Encoding.UTF8.GetBytes($"module {module}\ngo 1.21\n"));
        Write($"{folder}/list", version + "\n");
        Write($"{folder}/{version}.info", $$"""{"Version":"{{version}}"}""");
        Write($"{folder}/{version}.mod", goMod);
        Write(
            $"{folder}/{version}.zip",
            FakeGo.Zip(new() { ["go.mod"] = goMod, [main] = Encoding.UTF8.GetBytes(Source) }, $"{module}@{version}/")
        );
    }
}
