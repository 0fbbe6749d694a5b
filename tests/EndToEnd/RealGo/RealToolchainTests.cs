using CsCheck;

namespace GoShim.Tests.RealGo;

/// <summary>Real toolchains from the testbed, whose checksum database is Go's reference server.</summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class RealToolchainTests : Sandbox
{
    private const string Install = "go +1.22.12 version";
    private readonly Testbed testbed;

    public RealToolchainTests()
    {
        testbed = UseTestbed();
        File.Copy(Checkout.PathOf("examples/hello/main.go"), PathOf("main.go"));
    }

    [Theory]
    [InlineData("1.19", "go1.19.8", "exact")]
    [InlineData("1.19", "go1.23.5")]
    [InlineData("1.21", "go1.21.13")]
    [InlineData("1.22", "go1.22.12")]
    [InlineData("1.23.5", "go1.23.5")]
    public void Go_build_works_with_the_projects_own_toolchain_and_a_stale_GOROOT(
        string line,
        string release,
        string goLine = null
    )
    {
        UseTestbedAsOf("go1.23.5");
        Env["GOSHIM_GO_LINE"] = goLine;
        Write("go.mod", $"module hello\n\ngo {line}\n");
        Write("other/go.mod", "module other\n\ngo 1.18\n");
        Write("nested.go", "package main\n\n//go:generate sh -c \"cd other && go version\"\n");
        Env["GOROOT"] = testbed.GoRoot(release == "go1.19.8" ? "go1.23.5" : "go1.19.8");
        Run("go build && ./hello && go generate && gofmt -l . && goshim verify")
            .Ok()
            .Prints($"built with {release}", $"go version {release} ", $"{release}: ok");
        Assert.Equal([release], Toolchains);
    }

    [Theory]
    [InlineData("through the proxy")]
    [InlineData("directly")]
    public void A_toolchain_from_the_proxy_is_proved_builds_and_has_the_h1_that_Go_computes(string route)
    {
        (Env["GOSHIM_SOURCES"], Env["GOSUMDB"]) = ("goproxy", route == "directly" ? Env["GOSUMDB"] : testbed.SumDbKey);
        Write("go.mod", "module hello\n\ngo 1.22\n");
        Run($"go run . && cd {Home}/toolchains/go1.22.12/src && go list -m")
            .Ok()
            .Prints("built with go1.22.12", "\nstd\n");
        var module = $"golang.org/toolchain@{FakeGo.ModuleVersion("go1.22.12")}";
        Assert.Contains(
            $"h1 {Read($"{testbed.Folder}/www/proxy/{module.Replace("@", "/@v/")}.gosum").Split(' ', '\n')[2]}\n",
            Read($"{Home}/receipts/go1.22.12.receipt")
        );
    }

    [Fact]
    public void The_scheduled_check_of_the_real_sources_passes_for_the_testbeds_and_fails_for_a_forged_one()
    {
        var check = $"{Quote(Checkout.Root)}/scripts/check-sources.sh {NativeBinary.Path}";
        Run($"{check} origin goproxy")
            .Ok()
            .Prints($"built with {testbed.Newest}")
            .Says("verified by the checksum database");
        Run($"GOPROXY={testbed.Url}/forged/proxy {check} goproxy").Exits(1);
    }

    [Fact]
    public void What_the_real_go_downloaded_is_used_with_no_network()
    {
        Env["GOSHIM_SOURCES"] = "goproxy";
        Run($"GOFLAGS=-modcacherw GOTOOLCHAIN=go1.22.12 {testbed.GoRoot("go1.21.13")}/bin/go version").Ok();
        Run("GOSHIM_OFFLINE=on " + Install).Ok().Says("unpacking go1.22.12", "verified by the checksum database");
    }

    [Fact]
    public void The_real_go_stays_on_a_pin_but_may_switch_upwards_for_a_package_that_needs_it()
    {
        UseTestbedAsOf("go1.23.5");
        Write("go.mod", "module hello\n\ngo 1.22\n\ntoolchain go1.23.5\n");
        Write(".go-version", "1.22.12\n");
        Assert.Equal("go1.22.12", Reaches("GOTOOLCHAIN=go1.23.5+auto go version"));
        Assert.Equal(["go1.22.12", "local"], Run("go env GOVERSION GOTOOLCHAIN").Lines);
        Assert.Equal("auto", Run("go env GOTOOLCHAIN").Line);
        Assert.Equal("modern v1.0.0 go1.23.5", Run("go run example.com/modern@v1.0.0").Line);
    }

    [Theory]
    [InlineData("GOSHIM_SOURCES=mirror GOSHIM_MIRROR=URL/forged/dl")]
    [InlineData("GOSHIM_SOURCES=goproxy GOPROXY=URL/forged/proxy")]
    [InlineData("GOSHIM_ORIGIN=URL/flip-30/dl")]
    [InlineData("GOSHIM_SOURCES=goproxy GOPROXY=URL/flip-30/proxy")]
    public void Forged_or_flipped_bytes_are_never_installed_or_run(string settings)
    {
        Run(
                $"{settings.Replace("URL", testbed.Url)} {Needs.Program("strace")} -f --seccomp-bpf -o trace -e trace=execve {Install}"
            )
            .Fails("expected", "got");
        Assert.Single(File.ReadLines(PathOf("trace")), line => line.Contains("execve(", StringComparison.Ordinal));
        AssertNothingLeftBehind();
    }

    [Theory]
    [InlineData("busy-2/stall-40")]
    [InlineData("cut-20")]
    public void An_install_outlasts_faults(string faults) =>
        Assert.Equal("go1.22.12", Reaches($"GOSHIM_TIMEOUT=2 GOSHIM_ORIGIN={testbed.Url}/{faults}/dl {Install}"));

    [Fact]
    public void A_server_that_always_cuts_and_ignores_Range_is_given_up_on_and_the_next_source_finishes_its_download() =>
        Run($"GOSHIM_MIRROR={testbed.Url}/cut-20/norange/dl {Install} && goshim verify").Ok().Prints("go1.22.12: ok");

    [Fact]
    public void The_file_that_goshim_reads_is_the_one_that_go_env_names_in_any_tree()
    {
        string[] folders = ["", "a", "a/b", "a/b/c", "d", "d/e"];
        var (folder, go, trees) = (Seeded.AnyOf(folders), testbed.GoRoot("go1.23.5") + "/bin/go", 0);
        var files = Gen.Select(
            folder,
            Seeded.AnyOf("go.mod", "go.mod", "go.mod", "go.work", "go.mod/x", "go.work/x")
        ).Array[0, 5];
        var start = Seeded.AnyOf([.. folders, "d/link", "d/link/c", "d/link/c"]);
        var variables = Seeded.AnyOf(
            "",
            "",
            "",
            "GOWORK=off",
            "GOWORK=auto",
            "GOWORK=TREE/d/go.work",
            "TMPDIR=TREE/a",
            "TMPDIR=TREE/d/link",
            "PWD=/",
            "PWD=TREE/a/../a/b",
            "GO111MODULE=off",
            "GO111MODULE=auto"
        );
        var changeTo = Seeded.AnyOf("", "", "-C ..", "-C=TREE/d/link", "-C .");
        var found = new HashSet<string>();
        Env["GOSHIM_AUTO_INSTALL"] = "off";

        Gen.Select(files, start, variables, changeTo)
            .ForAll(300, shape =>
            {
                var tree = PathOf($"{trees++}");
                Run($"mkdir -p {tree}/a/b/c {tree}/d/e && ln -s ../a/b {tree}/d/link").Ok();
                foreach (var (where, name) in shape.Item1.DistinctBy(file => (file.Item1, file.Item2.Split('/')[0])))
                    Write($"{tree}/{where}/{name}", name == "go.mod" ? "module m\ngo 1.21.0\n" : "go 1.21.0\n");
                // GO111MODULE hides the files from the real `go`, and not from goshim.
                var realGo = $"GO111MODULE=on GOTOOLCHAIN=local {go}";
                string Call(string program, string words) =>
                    $"cd {tree}/{shape.Item2} && env {shape.Item3} {program} {shape.Item4} {words}".Replace(
                        "TREE",
                        tree
                    );

                var (module, workspace) = (
                    Run(Call(realGo, "env GOMOD")).Out.Trim(),
                    Run(Call(realGo, "env GOWORK")).Out.Trim()
                );
                // With GOWORK naming no file, `go env` stops short; selection then goes by go.mod.
                if (shape.Item3.Contains("go.work", StringComparison.Ordinal) && !File.Exists($"{tree}/d/go.work"))
                    module = Run(Call($"GOWORK=off {realGo}", "env GOMOD")).Out.Trim();
                var expected = new[] { workspace, module }.FirstOrDefault(path =>
                    File.Exists(path) && path != "/dev/null"
                );
                Run(Call("go", "version"))
                    .Fails(expected is null ? "asked for by the `default` setting" : $"asked for by {expected}:");
                found.Add(Path.GetFileName(expected));
            });
        Assert.Equal(3, found.Count);
    }
}

[Trait("Runs", "Once")]
public sealed class TrafficTests : Sandbox
{
    [Fact]
    public void Through_a_connection_that_is_cut_every_20_MB_an_install_moves_at_most_a_tenth_more_than_the_archive()
    {
        UseTestbed();
        // A server counts the bytes of all its callers, so this test has one of its own.
        using var testbed = Testbed.Start();
        var size = new FileInfo($"{testbed.Folder}/www/dl/{FakeSite.FileName("go1.22.12")}").Length;
        Run($"GOSHIM_ORIGIN={testbed.Url}/cut-20/dl goshim install 1.22.12").Ok();
        var moved = (long)Run($"curl -fsS {testbed.Url}/stats").Json["archive_bytes"];
        Assert.InRange(moved, size, size * 1.1);
    }
}
