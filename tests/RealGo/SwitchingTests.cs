namespace GoShim.Tests.RealGo;

/// <summary>Where the real `go` switches toolchains by itself, and what goshim lets it find.</summary>
public sealed class SwitchingTests : Sandbox
{
    private const string Generator = """
        package m

        //go:generate go run example.com/modern@v1.0.0
        //go:generate go env GOVERSION
        //go:generate sh -c "cd other && go env GOVERSION"

        """;

    private readonly Testbed testbed;

    public SwitchingTests()
    {
        testbed = UseTestbed();
        Env["GOFLAGS"] = "-modcacherw";
    }

    private bool GoDownloadedAToolchain => Exists($"{User}/go/pkg/mod/golang.org");

    [Theory]
    [InlineData("go 1.22")]
    [InlineData("go 1.22\n\ntoolchain go1.23.5")]
    public void A_pin_decides_what_builds_the_project_and_does_not_stop_a_generators_package(string lines)
    {
        LendToolchain(testbed, "go1.22.12");
        LendToolchain(testbed, "go1.23.5");
        UseHomeOnPath();
        Write(".go-version", "1.22.12\n");
        Write("go.mod", $"module m\n\n{lines}\n");
        Write("other/go.mod", "module other\n\ngo 1.21\n\ntoolchain go1.23.5\n");
        Write("m.go", Generator);

        for (var again = 0; again < 2; again++)
            Assert.Equal(["modern v1.0.0 go1.23.5", "go1.22.12", "go1.22.12"], Run("go generate").Ok().Lines);
        Assert.False(GoDownloadedAToolchain);
    }

    [Theory]
    [InlineData("go 1.22")]
    [InlineData("go 1.22\n\ntoolchain go1.23.5")]
    public void The_same_holds_for_a_generator_that_a_task_or_another_command_starts(string lines)
    {
        LendToolchain(testbed, "go1.22.12");
        LendToolchain(testbed, "go1.23.5");
        UseHomeOnPath();
        Write("go-toolchain.toml", "[toolchain]\nversion = '1.22.12'\n[tasks]\ngen = \"sh -c 'go generate'\"\n");
        Write("go.mod", $"module m\n\n{lines}\n");
        Write("other/go.mod", "module other\n\ngo 1.21\n\ntoolchain go1.23.5\n");
        Write("m.go", Generator);

        foreach (var call in new[] { "goshim task gen", "goshim run 1.22.12 -- go generate" })
            Assert.Equal(["modern v1.0.0 go1.23.5", "go1.22.12", "go1.22.12"], Run(call).Ok().Lines);
        Run("goshim run 1.22.12 -- sh -c 'go env GOTOOLCHAIN'").Prints("local");
        Assert.False(GoDownloadedAToolchain);
    }

    [Fact]
    public void A_workspace_gets_a_Go_that_can_read_each_of_its_modules()
    {
        LendToolchain(testbed, "go1.22.12");
        LendToolchain(testbed, "go1.23.5");
        Write("go.work", "go 1.22.0\n\nuse ./a\nuse (\n\t\"./b c\" // why\n)\n");
        Write("a/go.mod", "module a\n\ngo 1.22.0\n");
        Write("b c/go.mod", "module b\n\ngo 1.22.0\n");
        Assert.Equal("go1.22.12", Run("go env GOVERSION && go env GOVERSION").Lines[1]);
        Write("b c/go.mod", "module b\n\ngo 1.22.0\n\ngodebug panicnil=1\n");
        Assert.Equal(["a", "b"], Run("go list -m").Ok().Lines);
        Run("goshim why").Prints($"the `godebug` directive of {Work}/b c/go.mod takes go 1.23");
    }

    [Fact]
    public void Tidy_gets_a_Go_that_knows_the_version_to_be_compatible_with()
    {
        LendToolchain(testbed, "go1.21.13");
        LendToolchain(testbed, "go1.23.5");
        Write("go.mod", "module m\n\ngo 1.21\n");
        Run("go mod tidy -compat=1.22").Ok();
    }

    [Fact]
    public void Under_a_pin_that_is_older_than_the_toolchain_line_a_test_runs_on_the_pin_and_may_run_a_newer_package()
    {
        LendToolchain(testbed, "go1.22.12");
        Write(".go-version", "1.22.12\n");
        Write("go.mod", "module m\n\ngo 1.22\n\ntoolchain go1.23.5\n");
        Write(
            "m_test.go",
            """
            package m

            import ("fmt"; "os/exec"; "runtime"; "testing")

            func TestIt(t *testing.T) {
                own, _ := exec.Command("go", "env", "GOVERSION").Output()
                modern, _ := exec.Command("go", "run", "example.com/modern@v1.0.0").Output()
                fmt.Printf("%s %s%s", runtime.Version(), own, modern)
            }
            """
        );
        Run("go test -vet=off").Ok().Prints("go1.22.12 go1.22.12\nmodern v1.0.0 go1.23.5\n");
    }

    [Fact]
    public void A_package_runs_under_an_old_pin_on_a_new_home()
    {
        Write(".go-version", "1.19\n");
        Assert.Equal("modern v1.0.0 go1.23.5", Run("go run example.com/modern@v1.0.0").Line);
        Assert.Equal(["go1.23.5"], Toolchains);
    }

    [Fact]
    public void Go_get_leaves_a_pin_only_when_GOTOOLCHAIN_says_so()
    {
        LendToolchain(testbed, "go1.22.12");
        Write(".go-version", "1.22.12\n");
        Write("go.mod", "module m\n\ngo 1.22\n");
        Run("go get example.com/modern").Exits(1).Says("requires go >= 1.23.5");
        Run("GOTOOLCHAIN=auto go get example.com/modern").Ok().Says("switching to go1.23.5");
        Assert.Contains("go 1.23.5", Read("go.mod"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Go_get_switches_to_an_installed_release_where_the_proxy_has_no_toolchains(bool isSetUp)
    {
        LendToolchain(testbed, "go1.21.13");
        LendToolchain(testbed, "go1.23.5");
        if (isSetUp)
            UseHomeOnPath();
        Run($"mkdir proxy && cp -r {testbed.Folder}/www/proxy/example.com proxy").Ok();
        Env["GOPROXY"] = $"file://{Work}/proxy";
        Write("go.mod", "module m\n\ngo 1.21.13\n");
        Run("go get example.com/modern").Ok().Says("switching to go1.23.5");
        Assert.False(GoDownloadedAToolchain);
    }

    [Fact]
    public void When_no_installed_release_will_do_go_get_still_downloads_one()
    {
        LendToolchain(testbed, "go1.21.13");
        LendToolchain(testbed, "go1.22.12");
        Write("go.mod", "module m\n\ngo 1.21.13\n");
        Run("go get example.com/modern").Ok().Says("switching to go1.23.5");
        Assert.Contains("go 1.23.5", Read("go.mod"));
    }

    [Fact]
    public void A_Go_that_goshim_did_not_start_finds_an_installed_release_on_PATH()
    {
        LendToolchain(testbed, "go1.23.5");
        UseHomeOnPath();
        Write("go.mod", "module m\n\ngo 1.23.5\n");
        Write(".go-version", "1.22.12\n");
        Assert.Equal("go1.23.5", Reaches($"GOPROXY=off {testbed.GoRoot("go1.21.13")}/bin/go version"));
    }

    [Fact]
    public void An_old_module_builds_with_a_newer_library_and_a_godebug_line_is_read()
    {
        LendToolchain(testbed, "go1.23.5");
        Write("go.mod", "module m\n\ngo 1.19\n");
        Write("m.go", "package m\n\nimport \"slices\"\n\nvar Has = slices.Contains([]int{1}, 1)\n");
        Run("go build").Ok();
        Write("go.mod", "module m\n\ngo 1.22.12\n\ngodebug panicnil=1\n");
        Run("go build").Silent();
    }

    private void UseHomeOnPath()
    {
        Run("goshim setup --no-modify-path").Ok();
        Env["PATH"] = $"{Home}/bin:/usr/bin:/bin";
    }
}
