namespace GoShim.Tests.Manager;

/// <summary>Files as format 1 wrote them. Every later goshim must open them, so add samples here and never change these.</summary>
public sealed class StoredFormatTests : Sandbox
{
    private const string Sha256 = "1e164709f19f070ec0d891f45aa2a6b6b5a46c7f107d3387c68b1da7bdadcd1d";

    [Fact]
    public void A_home_a_pin_and_a_lock_in_format_1_open_whole()
    {
        var root = PlaceGo($"{Home}/toolchains/go1.22.12", "go1.22.12");
        Run(
                $"mkdir {Home}/receipts && cd {root} && find * -type f | sort | xargs sha256sum >{Home}/receipts/go1.22.12.sha256"
            )
            .Ok();
        Write(
            $"{Home}/receipts/go1.22.12.receipt",
            $"goshim-receipt 1\nplatform {FakeGo.Platform}\nsource mirror\nlocation /srv/go\nvouched-by the index\nsha256 {Sha256}\nsize 218800000\ninstalled 1797724800\n"
        );
        Write(
            $"{Home}/config.toml",
            "format = 1\ndefault = \"oldstable\"\nlocked = true\nmirror = [\"/srv/go\"]\ntimeout = 5\n"
        );
        Write(
            $"{Home}/state.toml",
            $"format = 1\n\n[resolved]\noldstable = \"go1.22.12\"\n\n[links]\ntip = \"{PlaceGo("tip", "go1.25.0")}\"\n\n[tool-links]\nhello = \"example.com/hello\"\n"
        );
        Write($"{Home}/tools.toml", "format = 1\n\n[tools]\nhello = \"example.com/hello@v1.0.0\"\n");
        Write("project/go-toolchain.toml", "[toolchain]\nversion = \"stable\"\n");
        Write(
            "project/go-toolchain.lock",
            $"format = 1\n\n[toolchain]\nrequest = \"stable\"\nrelease = \"go1.22.12\"\n\n[toolchain.sha256]\n{FakeGo.Platform} = \"{Sha256}\"\n"
        );

        Run(
                "go version && go +tip version && goshim verify && goshim tool list && cd project && go version && goshim lock --check"
            )
            .Silent()
            .Prints(
                "go1.22.12 fake\ngo version go1.25.0 fake\ngo1.22.12: ok",
                "not built, global, linked\ngo version go1.22.12"
            );
        var row = Run("goshim list --json").Json[0];
        Assert.Equal(
            ("mirror", 218800000, "2026-12-20T00:00:00Z", true),
            ((string)row["source"], (int)row["size"], (string)row["installed"], (bool)row["default"])
        );
        Assert.Empty(Site.Server.Requests);
    }

    [Fact]
    public void A_home_and_a_lock_with_downloads_open_whole_as_0_2_0_wrote_them()
    {
        const string Archive = "956c9077ecd33f21ce9fefbea10f77648bfd4fe3b4a141b908605f3eae2f653d";
        const string Lint = "9d32b978948b15585ae8ed429bf100638f16639e6cfd72542b944779e1eed11b";
        const string Lock = $$"""
            # Written by `goshim lock`. Commit it, and do not edit it.
            format = 1

            [toolchain]
            request = "1.22"
            release = "go1.22.12"

            [toolchain.sha256]
            linux-amd64 = "{{Archive}}"

            [downloads.lint]
            darwin-arm64 = { url = "/srv/lint-1.2.3-darwin-arm64", sha256 = "4513f976915e33012467f908d382de6e5927e8ef94cce5d8a61e61511ea670e4" }
            linux-amd64 = { url = "/srv/lint-1.2.3-linux-amd64", sha256 = "{{Lint}}" }

            """;
        Assert.SkipUnless(FakeGo.Platform == "linux-amd64", "the sample is of linux-amd64");
        Write($"{Home}/toolchains/go1.22.12/VERSION", "go1.22.12\n");
        WriteProgram($"{Home}/toolchains/go1.22.12/bin/go", "echo \"go version go1.22.12 fake\"");
        Write($"{Home}/toolchains/go1.22.12/bin/gofmt", "#!/bin/sh\n");
        Run($"chmod +x {Home}/toolchains/go1.22.12/bin/gofmt").Ok();
        Write(
            $"{Home}/receipts/go1.22.12.sha256",
            """
            211f75e4895dbe39c6288d9f8ff73a4155ad5fc5d9804a3a5bc193bfed5bad02  VERSION
            502b8ea9a8b9af9816fc435595ae315a4cb1012149409ab79eb651822fa89718  bin/go
            a8076d3d28d21e02012b20eaf7dbf75409a6277134439025f282e368e3305abf  bin/gofmt

            """
        );
        Write(
            $"{Home}/receipts/go1.22.12.receipt",
            $"goshim-receipt 1\nplatform linux-amd64\nsource origin\nlocation /srv/go1.22.12.linux-amd64.tar.gz\nvouched-by the index of /srv\nsha256 {Archive}\nsize 63\ninstalled 1797836400\n"
        );
        Write(
            $"{Home}/receipts/go1.22.12.clones",
            "goshim-clones 1\ngo1.22.12 1797836400000000000\ngo1.23.5 1797836400000000001"
        );
        Write(
            $"{Home}/config.toml",
            "# goshim's settings; `goshim config list` shows them all.\nformat = 1\ngo-line = \"latest-patch\"\nshare-files = false\n"
        );
        Write(
            $"{Home}/state.toml",
            "# goshim's own notes. Settings belong in config.toml.\nformat = 1\n\n[resolved]\nstable = \"go1.22.12\"\n"
        );
        Write(
            $"{Home}/tools/745987f3790f748e/.entry",
            $"goshim-tool 1\nlint 1.2.3, prebuilt\n\"sha256 {Lint}\"\n\"bin \"\n\nfiles/lint\n\n\n"
        );
        WriteProgram($"{Home}/tools/745987f3790f748e/files/lint", "echo lint for linux-amd64");
        foreach (var empty in new[] { "bin/.goshim-home", "bin/.goshim-commands", "used/go1.22.12" })
            Write($"{Home}/{empty}", "");
        Write(
            "go-toolchain.toml",
            "[toolchain]\nversion = \"1.22\"\n\n[tools.lint]\nversion = \"1.2.3\"\nurl = \"/srv/lint-${version}-${os}-${arch}\"\n"
        );
        Write("go-toolchain.lock", Lock);

        Run("export GOSHIM_LOCKED=on && go version && goshim verify && goshim lock --check && goshim tool run lint")
            .Silent()
            .Prints(
                "go1.22.12 fake\ngo1.22.12: ok\nlint 1.2.3, prebuilt: unchecked; no hashes were recorded for it\nthe lock is up to date\nlint for linux-amd64"
            );
        Run("goshim config get go-line && go +stable version").Silent().Prints("latest-patch\ngo version go1.22.12");
        Assert.Empty(Site.Server.Requests);
        Assert.Equal(Lock, Core.Locking.LockFile.Parse("lock", Encoding.UTF8.GetBytes(Lock)).Serialize());

        Write($"{Home}/tools/745987f3790f748e/files/mine.yml", "mine");
        Run("goshim gc --unused-for 0").Ok().Says("saved files/mine.yml in");
    }

    [Fact]
    public void A_toolchain_that_still_holds_its_receipt_and_a_tool_with_its_list_open_as_0_6_0_wrote_them()
    {
        const string Empty = "a8076d3d28d21e02012b20eaf7dbf75409a6277134439025f282e368e3305abf";
        var root = $"{Home}/toolchains/go1.22.12";
        var tool = $"{Home}/tools/f409fdebce262ce4";
        foreach (var program in new[] { $"{root}/bin/go", $"{tool}/hello" })
            Run($"chmod +x {Write(program, "#!/bin/sh\n")}").Ok();
        Write($"{root}/.goshim-sha256", $"{Empty}  bin/go\n");
        Write(
            $"{root}/.goshim-receipt",
            $"goshim-receipt 1\nplatform linux-amd64\nsource origin\nlocation /srv/go\nvouched-by the index\nsha256 {Sha256}\nsize 10\ninstalled 1798600000\n"
        );
        Write($"{Home}/receipts/go1.22.12.receipt", "the receipt of the tree that it replaced");
        Write($"{tool}/.entry", "goshim-tool 1\nexample.com/hello@v1.0.0 for go1.22.12\n\nhello\n\n\n");
        Write($"{tool}/.goshim-sha256", $"{Empty}  hello\n");

        const string AllWell = "go1.22.12: ok\nexample.com/hello@v1.0.0 for go1.22.12: ok\n";
        Run("goshim verify").Silent().PrintsOnly(AllWell);
        Run("goshim verify --repair").Silent().PrintsOnly(AllWell);
        Assert.Equal(["bin"], Names(root));
        Assert.Contains(Sha256, Read($"{Home}/receipts/go1.22.12.receipt"));
        Run($"echo >>{tool}/hello && goshim verify").Exits(1).Prints("hello has changed");
    }

    [Fact]
    public void A_lock_in_format_2_and_the_notes_on_trust_open_as_0_6_0_wrote_them()
    {
        const string Commit = "0123456789abcdef0123456789abcdef01234567";
        const string H1 = "h1:V59QRjRioZ+68R2NgaAxq36tvMigegoHWw/W5ygsBlk=";
        var lockText = $$"""
            # Written by `goshim lock`. Commit it, and do not edit it.
            format = 2

            [toolchain]
            request = "1.22"
            release = "go1.22.12"

            [toolchain.h1]
            {{FakeGo.Platform}} = "{{H1}}"

            [git]
            gen = { git = "/srv/gen", ref = "main", commit = "{{Commit}}" }

            """;
        PlaceGo($"{Home}/toolchains/go1.22.12", "go1.22.12");
        Write(
            $"{Home}/receipts/go1.22.12.receipt",
            $"goshim-receipt 1\nplatform {FakeGo.Platform}\nsource mirror\nlocation https://m.test/***/go.tar.gz\nvouched-by /src/go-toolchain.lock\nsha256 {Sha256}\nsize 10\ninstalled 1798600000\n"
        );
        Write(
            $"{Home}/state.toml",
            $$"""
            format = 1

            [confirmed]
            "go1.22.12" = "{{Sha256}}"

            [module-hashes]
            "go1.22.12 {{Sha256}}" = "{{H1}}"

            [tool-links]
            gen = "/srv/gen"

            [tool-definitions]
            gen = "git /srv/gen\nbuild make\nbin gen"

            [allowed-tools]
            "gen {{Work}}/allowed/go-toolchain.toml" = "git /srv/gen\nbuild make all\nbin gen"

            """
        );
        Run($"ln -s goshim {Bin}/gen").Ok();
        foreach (var (folder, build) in new[] { ("linked", "make"), ("allowed", "make all") })
        {
            Write(
                $"{folder}/go-toolchain.toml",
                $"[toolchain]\nversion = '1.22'\n[tools.gen]\ngit = '/srv/gen'\nref = 'main'\nbuild = '{build}'\n"
            );
            Write($"{folder}/go-toolchain.lock", lockText);
            Run($"cd {folder} && go version && goshim lock --check").Silent();
            Run($"cd {folder} && gen").Fails($"building /srv/gen@{Commit}", "cannot clone");
        }
        Run("go +1.22.12 version").Silent();
        Assert.Empty(Site.Server.Requests);
        Assert.Equal(lockText, Core.Locking.LockFile.Parse("lock", Encoding.UTF8.GetBytes(lockText)).Serialize());
    }

    [Fact]
    public void A_release_that_was_signed_in_format_1_verifies()
    {
        Write("a", "first");
        Write(
            "checksums.txt",
            "# release: v1.0.0\na7937b64b8caa58f03721bb6bacf5c78cb235febe0e70b1b84cd99541461a08e  a\n"
        );
        Write(
            "checksums.txt.sig",
            "3851dab5233572c6b673c821bcf6854b4e4e1c011784d730e7dc867fa342784dd6613516be4c70ba3087cad854cd84df39287c468a7a04aec8feba2ba170d907\n"
        );
        Run("goshim release verify . --public-key c799dfcdcfc51b5917f50d28348c816c31c786d29859d9955b260e497e7a0bc0")
            .Silent()
            .Prints("v1.0.0: the signature is good");
    }

    [Fact]
    public void A_list_of_written_files_in_format_1_lets_goshim_replace_them()
    {
        Write("app-linux-amd64", "program");
        Write("app-1.0.0.tgz", "first");
        Write(
            ".goshim-written",
            "# goshim-written 1\na7937b64b8caa58f03721bb6bacf5c78cb235febe0e70b1b84cd99541461a08e  app-1.0.0.tgz\n"
        );
        Run("goshim release package . --name app --version 1.0.0 --format npm").Silent();
        Assert.NotEqual("first", Read("app-1.0.0.tgz"));
    }

    [Fact]
    public void A_tool_that_was_cached_in_format_1_runs_without_a_build_and_is_held_to_its_lock()
    {
        const string H1 = "h1:V59QRjRioZ+68R2NgaAxq36tvMigegoHWw/W5ygsBlk=";
        var folder = $"{Home}/tools/f409fdebce262ce4";
        Write(
            $"{folder}/.entry",
            $"""
            goshim-tool 1
            example.com/hello@v1.0.0 for go1.22.12
            "tag a"
            "tag b"
            "env CGO_ENABLED=0"

            hello
            example.com/hello@v1.0.0
            {H1}

            """
        );
        WriteProgram($"{folder}/hello", "echo from the cache");
        Write("go.mod", "module m\n\ngo 1.22.12\n");
        Write(
            "go-toolchain.toml",
            """
            [tools]
            hello = { package = "example.com/hello@v1.0.0", tags = ["b", "a"], env = { CGO_ENABLED = "0" } }
            """
        );

        Assert.Equal("from the cache", Run("goshim tool run hello").Never("building").Line);
        Write(
            "go-toolchain.lock",
            $"format = 1\n[tools]\n\"example.com/hello@v1.0.0\" = \"h1:{new string('A', 43)}=\"\n"
        );
        Run("goshim tool run hello").Fails("contradicts", $"got:    {H1}");
        Run("goshim gc --unused-for 0").Ok().Prints("removed tool example.com/hello@v1.0.0 for go1.22.12");
    }

    [Theory]
    [InlineData("config.toml", "format = 2\n")]
    [InlineData("state.toml", "format = 2\n")]
    [InlineData("receipts/go1.23.5.receipt", "goshim-receipt 2\n")]
    public void A_later_format_is_refused_and_left_as_it_is(string name, string content)
    {
        Run("goshim install stable").Ok();
        Write($"{Home}/{name}", content);
        Run("goshim why").Fails("newer", "goshim selfupdate");
        Assert.Equal(content, Read($"{Home}/{name}"));
    }
}
