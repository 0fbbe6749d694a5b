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
