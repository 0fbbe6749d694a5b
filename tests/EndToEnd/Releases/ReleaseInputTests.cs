using System.Text.RegularExpressions;

namespace GoShim.Tests.Releases;

/// <summary>What goes into a release: the commit, the verified Go and its modules, and nothing of this machine.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class ReleaseInputTests : ReleaseSandbox
{
    private const string Embeds =
        "package main\n\nimport \"embed\"\n\n//go:embed all:web\nvar web embed.FS\n\nfunc init() { web.ReadDir(\"web\") }\n";

    private static string Build => $"goshim release build --version 2.1.0 --target {Host}";

    [Fact]
    public void An_edited_toolchain_neither_builds_nor_rebuilds_until_it_is_repaired()
    {
        Run($"rm {Home}/toolchains/go1.22.12 {Home}/receipts/* && {Build}").Ok();
        var before = Snapshot(PathOf("dist"));
        Run($"echo '// mine' >>{Home}/toolchains/go1.22.12/src/fmt/print.go").Ok();
        Run(Build).Fails("src/fmt/print.go has changed", "goshim verify --repair 1.22.12");
        Run("goshim release verify dist --rebuild").Fails("src/fmt/print.go has changed");
        Assert.Equal(before, Snapshot(PathOf("dist")));
        Run($"rm {Home}/receipts/*.receipt && {Build}").Fails("its receipt is missing");
    }

    [Theory]
    [InlineData("", "lib", false)]
    [InlineData("", "lib", true)]
    [InlineData("replace example.org/lib => example.org/fork v1.0.0", "fork", false)]
    [InlineData("replace example.org/lib => example.org/fork v1.0.0", "fork", true)]
    public void An_edited_dependency_neither_builds_nor_rebuilds(string replacement, string edited, bool isVendored)
    {
        if (isVendored)
            Configure("before = 'vendor'\n[tasks]\nvendor = 'go mod vendor'");
        PublishModule("example.org/fork", "v1.0.0", "1.21", "package lib\nconst Word = \"fork\"\n");
        Env["GOPROXY"] = PublishModule("example.org/lib", "v1.0.0", "1.21", "package lib\nconst Word = \"lib\"\n");
        Write("use.go", "package main\n\nimport \"example.org/lib\"\n\nfunc init() { println(lib.Word) }\n");
        Run(
                $"echo '{replacement}' >>go.mod && go get example.org/lib@v1.0.0 && {(isVendored ? "go mod vendor" : "true")} && {Commit} && go clean -modcache && {Build}"
            )
            .Ok();

        var source = $"{User}/go/pkg/mod/example.org/{edited}@v1.0.0/code.go";
        Run($"chmod u+w {source} && sed -i s/{edited}\\\"/evil\\\"/ {source}").Ok();
        Run(Build).Fails("the module cache has been changed", "go clean -modcache");
        Run("goshim release verify dist --rebuild").Fails("the module cache has been changed");
        Run("go clean -modcache && goshim release verify dist --rebuild && go clean -modcache").Ok();
    }

    [Fact]
    public void A_workspace_passes_the_check_of_a_Go_that_looks_for_its_members_in_the_cache()
    {
        LendToolchainWithReceipt(Needs.Testbed(), "go1.19.8");
        Write("go.mod", "module example.com/app/v2\n\ngo 1.19\n");
        Write("lib/go.mod", "module example.org/lib\n\ngo 1.19\n");
        Write("go.work", "go 1.19\n\nuse .\nuse ./lib\n");
        Write(".go-version", "1.19.8");
        Run($"{Commit} && {Build}").Ok().Says("with go1.19.8");
    }

    [Fact]
    public void A_before_task_gets_the_releases_variables_and_its_own_folders_workspace()
    {
        Write("go.work", "go 1.22.12\n\nuse .\n");
        Write("tools/go.mod", "module tools\n\ngo 1.22.12\n");
        Write("tools/go.work", "go 1.22.12\n\nuse .\n");
        Configure(
            "before = 'show'\nenv = { GOFLAGS = '-tags=rel' }\n[tasks.show]\ndir = 'tools'\nrun = 'go env GOFLAGS GOWORK'"
        );
        Run(Build).Ok().Says("-tags=rel", "/tools/go.work");
    }

    [Fact]
    public void A_stale_lock_is_an_error()
    {
        Run($"goshim lock && sed -i s/1.22.12/1.21.13/ go.mod && {Commit}").Ok();
        Run(Build).Fails("the lock is stale", "goshim lock");
    }

    [Fact]
    public void A_series_gets_its_newest_patch_and_a_rebuild_the_same_whatever_the_settings()
    {
        var testbed = Needs.Testbed();
        var (older, newest) = (
            testbed.Releases.First(name => name.StartsWith("go1.26.", StringComparison.Ordinal)),
            testbed.NewestOf("1.26")
        );
        Assert.SkipWhen(older == newest, "needs two patches of 1.26");
        LendToolchainWithReceipt(testbed, older);
        Write("go.mod", $"module example.com/app/v2\n\ngo {older[2..]}\n");
        Configure("before = 'show'\n[tasks]\nshow = 'go version'");
        Run($"GOSHIM_OFFLINE=on {Build} --dry-run").Ok().Says($"building with {older}, because no source says");
        Run(Build).Ok().Says($"with {newest}", $"go version {newest}");
        Run("GOSHIM_GO_LINE=exact goshim release verify dist --rebuild").Ok().Says($"go version {newest}");
    }

    [Theory]
    [InlineData("web/index.html", "web/index.html", "")]
    [InlineData("", "web/untracked.css", "")]
    [InlineData("*_gen.go", "words_gen.go", "package main\n")]
    [InlineData("*.syso", "icon_windows.syso", "")]
    [InlineData("*.pgo", "default.pgo", "")]
    public void A_file_that_only_the_working_tree_has_stops_the_build(string ignored, string name, string text)
    {
        Write("web/.gitkeep", "");
        Write("web.go", Embeds);
        Write(".gitignore", $"{ignored}\n");
        Run(Commit).Ok();
        Write(name, text);
        Run($"{Build} --target windows/amd64").Fails($"reads {name}, which the commit lacks", "`before`");
        Assert.False(Exists("dist"));
    }

    [Fact]
    public void A_before_task_may_make_the_file_and_an_ignored_workspace_or_vendor_folder_does_not_count()
    {
        Write("web/.gitkeep", "");
        Write("web.go", Embeds);
        Write(".gitignore", "index.html\ngo.work\nvendor\n");
        Configure("before = 'web'\n[tasks]\nweb = 'touch web/index.html'");
        Write("web/index.html", "");
        Write("go.work", "not a workspace");
        Write("vendor/modules.txt", "# example.org/stale v1.0.0\n## explicit\n");
        Run(Build).Ok();
    }

    [Fact]
    public void No_variable_of_Go_or_of_its_compiler_changes_the_bytes()
    {
        var testbed = Needs.Testbed();
        var help = Run($"{testbed.GoRoot(testbed.Newest)}/bin/go help environment").Line;
        var documented = Regex
            .Matches(help, @"(?m)^\t([A-Z][A-Z0-9_]+(, [A-Z0-9_]+)*)$")
            .SelectMany(match => match.Groups[1].Value.Split(", "))
            .ToList();
        Assert.Contains("GOFLAGS", documented);
        string[] debugging =
        [
            "GOCOMPILEDEBUG",
            "GOSSAFUNC",
            "GOSSADIR",
            "GOSSAHASH",
            "GOCLOBBERDEADHASH",
            "GOCOVERDEBUG",
            "GO_GCFLAGS",
            "GOROOT_FINAL",
            "TESTGO_VERSION",
        ];
        Write("gen/main.go", "package main\n\nfunc main() { println(word) }\n");
        Write("gen/usual.go", "//go:build !dev\n\npackage main\n\nconst word = \"usual\"\n");
        Write("gen/dev.go", "//go:build dev\n\npackage main\n\nconst word = \"dev\"\n");
        Write(".gitignore", "word.go\n");
        Write(
            "gen.sh",
            "set -e; word=$(go run ./gen 2>&1); echo \"package main; func init() { println(\\\"$word\\\") }\" >word.go\n"
        );
        Configure("main = '.'\nbefore = 'gen'\n[tasks]\ngen = 'sh gen.sh'");
        var expected = Run($"{Build} >&2 && cat dist/checksums.txt").Line;

        // Each of these names a folder or a toolchain, and is an error by itself. The rest can all be set at once.
        string[] alone = ["GOCACHE", "GOMODCACHE", "GOPATH", "GOTMPDIR", "GOTOOLCHAIN", "GOCACHEPROG", "GOPROXY"];
        var together = string.Join(
            ' ',
            documented.Concat(debugging).Except([.. alone, "GOFLAGS"]).Select(name => $"{name}=odd")
        );
        Assert.Equal(
            expected,
            Run($"{together} GOFLAGS=-tags=dev GOCOMPILEDEBUG=checkptr=1 {Build} >&2 && cat dist/checksums.txt").Line
        );
        Assert.Equal(expected, Run($"go env -w GOFLAGS=-tags=dev && {Build} >&2 && cat dist/checksums.txt").Line);
        foreach (var name in alone)
        {
            var result = Run($"{name}=odd {Build} >&2 && cat dist/checksums.txt");
            result.Check(result.ExitCode == 1 || result.Line == expected, "the same bytes, or an error");
        }
    }
}
