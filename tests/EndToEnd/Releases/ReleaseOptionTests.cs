namespace GoShim.Tests.Releases;

/// <summary>Names, variants, signing and the defaults of `release build`.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class ReleaseOptionTests : ReleaseSandbox
{
    private static string Build => $"goshim release build --version 2.1.0 --target {Host}";

    [Fact]
    public void GoReleasers_names_are_kept_and_a_dry_run_of_the_working_tree_foretells_them()
    {
        const string Table = """
            main = "main.go"
            targets = ["linux/amd64", "linux/arm/6", "linux/arm/7"]
            formats = ["archive", "deb", "rpm", "homebrew"]
            archive-name = "${name}_${version}_${os}_${arch}"
            archive-folder = true
            checksums-name = "${name}_${tag}_checksums.txt"
            rename = { linux = "Linux", amd64 = "x86_64" }
            target-ldflags = { "*/amd64" = "-X main.version=${tag}/${short-commit}/${arch}" }
            """;
        Write("go-toolchain.toml", $"[release]\n{Table}\n");
        Run("git remote add origin https://me:hunter2@github.com/o/app.git").Ok();
        var planned = Run("goshim release build --dry-run")
            .Ok()
            .Prints("with go1.22.12\nfor linux/amd64, linux/arm/6, linux/arm/7\n")
            .Lines[2..];
        Assert.False(Exists("dist"));

        Write("LICENSE", "Apache\n");
        Write("README.md", "# App\n");
        Write("license.go", "package main\n");
        Configure(Table);
        Assert.Equal(planned, Run("git tag -f v2.1.0-rc.1 >&2 && goshim release build").Lines);
        Assert.Equal(
            [
                ".gitignore",
                "app-2.1.0-rc.1-1.armv6hl.rpm",
                "app-2.1.0-rc.1-1.armv7hl.rpm",
                "app-2.1.0-rc.1-1.x86_64.rpm",
                "app.rb",
                "app_2.1.0-rc.1_Linux_armv6.tar.gz",
                "app_2.1.0-rc.1_Linux_armv7.tar.gz",
                "app_2.1.0-rc.1_Linux_x86_64.tar.gz",
                "app_2.1.0-rc.1_amd64.deb",
                "app_2.1.0-rc.1_armhfv6.deb",
                "app_2.1.0-rc.1_armhfv7.deb",
                "app_v2.1.0-rc.1_checksums.txt",
                "manifest.json",
            ],
            Names(PathOf("dist"))
        );

        var head = Run("git rev-parse HEAD").Line;
        Run($"for each in dist/*.tar.gz; do tar xzf $each -C {Temp}; done").Ok();
        Assert.Equal(["LICENSE", "README.md", "app"], Names($"{Temp}/app_2.1.0-rc.1_Linux_x86_64"));
        Run($"{Temp}/*x86_64/app").Ok().Prints($"v2.1.0-rc.1/{head[..7]}/amd64 ");
        Run($"go version -m {Temp}/*armv6/app")
            .Ok()
            .Prints("GOARM=6", $"vcs.revision={head}", "vcs.modified=false", "vcs.time=2026-01-01T18:04:05Z");
        Run("cat dist/app.rb dist/manifest.json")
            .Prints("https://github.com/o/app/releases/download/v2.1.0-rc.1/app_2.1.0-rc.1_Linux_x86_64.tar.gz")
            .Never("hunter2");
        Run($"git clone -q . {Root}/clone && cd {Root}/clone && goshim release verify {Work}/dist --rebuild").Ok();
    }

    [Theory]
    [InlineData("archive-name = '${name}_${os}'", "would both be called app_darwin.tar.gz")]
    [InlineData("rename = { amd64 = 'X', arm64 = 'x' }\narchive-name = '${os}${arch}'", "would both be called")]
    [InlineData("checksums-name = 'manifest.json'", "would both be called manifest.json")]
    [InlineData(
        "archive-name = '../${os}-${arch}'",
        "go-toolchain.toml:2: \"../darwin-amd64\" would not keep its name"
    )]
    [InlineData("checksums-name = '${os}.txt'", "${os} is not known here")]
    [InlineData("ldflags = '-X main.version={{ .Tag }}'", "write ${tag}")]
    [InlineData("targets = ['linux/s390x/z15']", "names no variant")]
    [InlineData("formats = ['archive', 'scoop']", "set `repository` or `download-url`")]
    [InlineData("formats = ['homebrew']", "nothing to download")]
    [InlineData("name = [", "WORK/go-toolchain.toml:")]
    [InlineData("files = 1", "WORK/go-toolchain.toml:2")]
    public void A_mistake_is_named_by_the_repositorys_path_before_anything_is_built(string table, string message)
    {
        Configure(table);
        foreach (var option in new[] { "", "--dry-run" })
            Run($"goshim release build --version 2.1.0 {option}")
                .Fails(message.Replace("WORK", Work))
                .Never("building")
                .Never("goshim-release-");
    }

    [Fact]
    public void A_signer_may_write_a_certificate_and_every_package_can_be_signed()
    {
        WriteProgram($"{Root}/cosign", "date +%N | tee \"$2\" \"$3\" >\"$(dirname \"$1\")/bundle.json\"");
        Configure($"sign = 'all'\nsign-command = '{Root}/cosign ${{artifact}} ${{signature}} ${{certificate}}'");
        var key = Run($"goshim release keygen --key {Root}/key").Line;
        Run($"{Build} --key {Root}/key && {Build} --key {Root}/key").Ok();
        Run($"goshim release verify dist --public-key {key} --rebuild").Ok().Never("added after");

        var archive = $"dist/app-2.1.0-{FakeGo.Platform}.tar.gz";
        Assert.All([".cosign", ".pem", ".bundle.json"], ending =>
            Assert.True(Exists(archive + ending) && Exists("dist/checksums.txt" + ending))
        );
        Write("signature", Convert.FromHexString(Read(archive + ".sig").Trim()));
        Run($"{Needs.Program("openssl")} pkeyutl -verify -inkey {Root}/key -rawin -in {archive} -sigfile signature")
            .Ok();
    }

    [Fact]
    public void A_signer_gets_no_token_but_the_jobs_identity_and_a_formula_gets_no_login()
    {
        WriteProgram($"{Root}/sign", "env >\"$1\"");
        Configure(
            $"formats = ['archive', 'homebrew']\nsign = 'all'\nsign-command = '{Root}/sign ${{signature}}'\n"
                + "[release.publish.http]\nurl = 'https://bob:hunter2@files.test/${file}'"
        );
        var built = Run($"GITHUB_TOKEN=hunter2 ACTIONS_ID_TOKEN_REQUEST_TOKEN=identity {Build}").Ok().Lines;
        Run("cat dist/*.asc dist/app.rb").Prints("=identity", "url \"https://files.test/app-").Never("hunter2");
        Assert.Equal(built, Run($"{Build} --dry-run").Ok().Lines[2..]);
    }

    [Fact]
    public void It_warns_of_an_SSH_alias_a_version_that_Python_cannot_spell_and_flags_for_no_target()
    {
        Configure("formats = ['wheel']\ntarget-ldflags = { 'windwos/*' = '-s' }");
        Run("git remote add origin git@github.com-work:o/app.git").Ok();
        Run("goshim release build --dry-run --version 4.0.0-rc.1.2")
            .Ok()
            .Says("looks like an SSH alias", "are 4.0.0.dev2", "no target matches \"windwos/*\"");
    }

    [Fact]
    public void It_warns_of_another_version_than_the_tags_and_of_an_unsupported_Go()
    {
        UseTestbedAsOf("go1.23.5");
        Run($"{Build} --dry-run")
            .Ok()
            .Says("HEAD is tagged v2.1.0-rc.1, but is being built as 2.1.0")
            .Never("security");
        LendToolchainWithReceipt(Needs.Testbed(), "go1.21.13");
        Write("go.mod", "module example.com/app/v2\n\ngo 1.21.13\n");
        Run($"{Build} --dry-run").Ok().Says("Go 1.21 no longer gets security fixes");
        Run($"GOSHIM_OFFLINE=on GOSHIM_ORIGIN={Site.Url} {Build} --dry-run").Ok().Never("security");
    }

    [Fact]
    public void No_variable_or_setting_changes_the_Go_that_the_commit_fixes()
    {
        LendToolchainWithReceipt(Needs.Testbed(), "go1.23.5");
        var workspace = Write($"{Root}/elsewhere/go.work", "go 1.23.5\n");
        string[] settings =
        [
            "GOTOOLCHAIN=go1.23.5+auto",
            "GOSHIM_GO_LINE=minimum GOSHIM_DEFAULT=1.23",
            $"GOWORK={workspace}",
        ];
        foreach (var setting in settings)
            Run($"{setting} {Build} --dry-run").Ok().Prints("with go1.22.12").Never("does not fix");
    }

    [Theory]
    [InlineData("1.21")]
    [InlineData("1.21.13")]
    public void A_release_is_never_built_with_a_fallback(string goLine)
    {
        Write("go.mod", $"module example.com/app/v2\n\ngo {goLine}\n");
        Run(Commit).Ok();
        Env["GOSHIM_ORIGIN"] = $"{Site.Url}/dl/";
        Site.OnArchives(_ => new(403));
        Run("go version").Ok().Says("using go1.22.12");
        Run(Build).Fails("cannot get go1.21.13");
        Assert.False(Exists("dist"));
    }

    [Fact]
    public void Microsofts_refusal_to_build_without_cgo_comes_with_the_fix()
    {
        var refuse = WriteProgram(
            $"{Root}/refuse",
            "echo 'Using GOEXPERIMENT=systemcrypto on Linux requires CGO_ENABLED=1.' >&2; exit 1"
        );
        Configure($"env.GOFLAGS = '-toolexec={refuse}'");
        Run(Build).Fails("set CGO_ENABLED = \"1\"", "MS_GO_NOSYSTEMCRYPTO");
    }

    [Theory]
    [InlineData("go1.24.1", "11")]
    [InlineData("go1.26.0", "12")]
    [InlineData("go1.27rc1", "13")]
    public void A_wheel_for_macOS_has_the_floor_of_the_Go_that_built_it(string toolchain, string floor)
    {
        // A dry run only lists, which any Go can do under that name.
        Write($"{Home}/toolchains/{toolchain}/VERSION", toolchain);
        WriteProgram(
            $"{Home}/toolchains/{toolchain}/bin/go",
            $"exec {Needs.Testbed().GoRoot("go1.22.12")}/bin/go \"$@\""
        );
        Configure($"formats = ['wheel']\n[toolchain]\nversion = '{toolchain}'");
        Run("goshim release build --dry-run --version 1.0.0 --target darwin/arm64")
            .Ok()
            .Prints($"macosx_{floor}_0_arm64.whl");
    }
}
