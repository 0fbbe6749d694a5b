namespace GoShim.Tests.RealGo;

/// <summary>
/// Where the real `go` switches toolchains by itself, and what goshim lets it find. That leans on Go's internals, so it
/// runs with two generations of Go. Each has three series, and a package that needs the newest.
/// </summary>
[Trait("Speed", "Slow")]
public abstract class SwitchingTests : Sandbox
{
    protected SwitchingTests(Func<Testbed, string[]> three, string package)
    {
        var releases = three(Needs.Testbed());
        Oldest = releases[0];
        Pin = releases[1];
        Newest = releases[2];
        Package = package;
        Bed = UseTestbedAsOf(Newest);
        Env["GOFLAGS"] = "-modcacherw -trimpath";
    }

    protected Testbed Bed { get; }
    protected string Oldest { get; }
    protected string Pin { get; }
    protected string Newest { get; }
    private string Package { get; }

    private string PackageOutput => $"{Package.Split('/')[1]} v1.0.0 {Newest}";

    private bool GoDownloadedAToolchain => Exists($"{User}/go/pkg/mod/golang.org");

    private string[] GeneratorOutput => [PackageOutput, $"hello v1.0.0 {Pin}", Pin, Pin];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_pin_decides_what_builds_the_project_and_does_not_stop_a_generators_package(bool hasToolchainLine)
    {
        WriteGenerators(hasToolchainLine);
        Write(".go-version", Pin);

        for (var again = 0; again < 2; again++)
            Assert.Equal(GeneratorOutput, Run("go generate").Ok().Lines);
        Assert.False(GoDownloadedAToolchain);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_same_holds_for_a_generator_that_a_task_or_another_command_starts(bool hasToolchainLine)
    {
        WriteGenerators(hasToolchainLine);
        Write("go-toolchain.toml", $"[toolchain]\nversion = '{Pin}'\n[tasks]\ngen = \"sh -c 'go generate'\"\n");

        foreach (var call in new[] { "goshim task gen", $"goshim run {Pin} -- go generate" })
            Assert.Equal(GeneratorOutput, Run(call).Ok().Lines);
        Run($"goshim run {Pin} -- sh -c 'go env GOTOOLCHAIN'").Prints("local");
        Assert.False(GoDownloadedAToolchain);
    }

    [Fact]
    public void Under_a_pin_that_is_older_than_the_toolchain_line_a_test_runs_on_the_pin_and_may_run_a_newer_package()
    {
        LendToolchain(Bed, Pin);
        Write(".go-version", Pin);
        WriteModule(".", Pin, toolchain: Newest);
        Write(
            "m_test.go",
            $$"""
            package m

            import ("fmt"; "os/exec"; "runtime"; "testing")

            func TestIt(t *testing.T) {
                own, _ := exec.Command("go", "env", "GOVERSION").Output()
                newer, _ := exec.Command("go", "run", "{{Package}}@v1.0.0").Output()
                fmt.Printf("%s %s%s", runtime.Version(), own, newer)
            }
            """
        );
        Run("go test -vet=off").Ok().Prints($"{Pin} {Pin}\n{PackageOutput}\n");
    }

    [Fact]
    public void A_package_gets_the_Go_of_the_argument_beside_a_newer_toolchain_line_unless_it_needs_more()
    {
        LendToolchain(Bed, Pin);
        WriteModule(".", Pin, toolchain: Newest);
        Env["GOSHIM_AUTO_INSTALL"] = "off";
        Assert.Equal($"hello v1.0.0 {Pin}", Run($"go +{Pin} run example.com/hello@v1.0.0").Line);
        Run($"go +{Pin} install example.com/hello@v1.0.0 && ~/go/bin/hello").Prints(Pin);
        Assert.False(GoDownloadedAToolchain);

        LendToolchain(Bed, Newest);
        UseHomeOnPath();
        Assert.Equal(PackageOutput, Run($"go +{Pin} run {Package}@v1.0.0").Line);
        Assert.False(GoDownloadedAToolchain);
    }

    [Fact]
    public void A_package_runs_in_a_module_whose_Go_does_not_exist()
    {
        LendToolchain(Bed, Newest);
        Write("go.mod", "module m\n\ngo 1.99.0\n");
        Assert.Equal(PackageOutput, Run($"go run {Package}@v1.0.0").Says($"using {Newest}").Line);
    }

    [Fact]
    [Trait("Runs", "Once")]
    public void Go_get_leaves_a_pin_only_when_GOTOOLCHAIN_says_so()
    {
        LendToolchain(Bed, Pin);
        Write(".go-version", Pin);
        WriteModule(".", Pin);
        Run($"go get {Package}").Exits(1).Says($"requires go >= {Newest[2..]}");
        Run($"GOTOOLCHAIN=auto go get {Package}").Ok().Says($"switching to {Newest}");
        Assert.Contains($"go {Newest[2..]}", Read("go.mod"));
    }

    [Theory]
    [InlineData("go get PACKAGE", true)]
    [InlineData("go mod tidy", true)]
    [InlineData("go mod tidy", false)]
    public void A_newer_dependency_gets_an_installed_release_where_the_proxy_has_no_toolchains(
        string step,
        bool isSetUp
    )
    {
        LendToolchain(Bed, Oldest);
        LendToolchain(Bed, Newest);
        if (isSetUp)
            UseHomeOnPath();
        Run($"mkdir ../proxy && cp -r {Bed.Folder}/www/proxy/example.com ../proxy").Ok();
        Env["GOPROXY"] = $"file://{Root}/proxy";
        WriteModule(".", Oldest);
        Write("m.go", "package m\n\nimport _ \"example.com/absent\"\n");
        Run("go mod tidy").Exits(1).Says($"{Root}/proxy/example.com/absent").Never(".goshim");

        Write("m.go", $"package m\n\nimport _ \"{Package}\"\n");
        Run(step.Replace("PACKAGE", Package)).Ok().Never("GOTOOLCHAIN").Never("999");
        Assert.Contains($"go {Newest[2..]}", Read("go.mod"));
        Assert.False(GoDownloadedAToolchain);
    }

    [Fact]
    [Trait("Runs", "Once")]
    public void When_not_even_the_default_will_do_go_get_still_downloads_one()
    {
        LendToolchain(Bed, Oldest);
        LendToolchain(Bed, Pin);
        Env["GOSHIM_DEFAULT"] = Pin;
        WriteModule(".", Oldest);
        Run($"go get {Package}").Ok().Says($"switching to {Newest}").Never("GOTOOLCHAIN").Never("999");
        Assert.Contains($"go {Newest[2..]}", Read("go.mod"));
    }

    [Theory]
    [InlineData("GOSHIM_AUTO_INSTALL=off")]
    [InlineData("GOSHIM_OFFLINE=on")]
    public void Where_goshim_may_not_download_tidy_switches_only_to_an_installed_release(string setting)
    {
        LendToolchain(Bed, Oldest);
        WriteModule(".", Oldest);
        Write("m.go", $"package m\n\nimport _ \"{Package}\"\n");
        Run($"{setting} go mod tidy").Exits(1).Says($"requires go >= {Newest[2..]}");
        LendToolchain(Bed, Newest);
        Run($"{setting} go mod tidy").Ok().Says($"switching to {Newest}");
        Assert.False(GoDownloadedAToolchain);
    }

    [Fact]
    [Trait("Runs", "Once")]
    public void With_locked_on_no_other_Go_edits_the_module()
    {
        WriteModule(".", Oldest);
        Write("m.go", $"package m\n\nimport _ \"{Package}\"\n");
        LendToolchain(Bed, Newest);
        Run("goshim lock").Ok();
        var before = Read("go.mod");
        Run("GOSHIM_LOCKED=on go mod tidy").Exits(1).Says($"requires go >= {Newest[2..]}").Never("switching");
        Assert.Equal(before, Read("go.mod"));
    }

    [Fact]
    public void A_Go_that_goshim_did_not_start_finds_an_installed_release_on_PATH()
    {
        LendToolchain(Bed, Newest);
        UseHomeOnPath();
        Write("go.mod", $"module m\n\ngo {Newest[2..]}\n");
        Write(".go-version", Pin);
        Assert.Equal(Newest, Reaches($"GOPROXY=off {Bed.GoRoot(Oldest)}/bin/go version"));
    }

    private void WriteModule(string folder, string release, string toolchain = null)
    {
        var toolchainLine = toolchain is null ? "" : $"\ntoolchain {toolchain}\n";
        Write($"{folder}/go.mod", $"module m\n\ngo {Testbed.SeriesOf(release)}\n{toolchainLine}");
    }

    private void WriteGenerators(bool hasToolchainLine)
    {
        LendToolchain(Bed, Pin);
        LendToolchain(Bed, Newest);
        UseHomeOnPath();
        WriteModule(".", Pin, hasToolchainLine ? Newest : null);
        WriteModule("other", Oldest, toolchain: Newest);
        Write(
            "m.go",
            $"""
            package m

            //go:generate go run {Package}@v1.0.0
            //go:generate go run example.com/hello@v1.0.0
            //go:generate go env GOVERSION
            //go:generate sh -c "cd other && go env GOVERSION"

            """
        );
    }
}

public sealed class CurrentSwitchingTests() : SwitchingTests(NewestThree, "example.com/newest")
{
    private static string[] NewestThree(Testbed testbed) => testbed.NewestOfEachSeries[^3..];
}

/// <summary>The first three series that could switch.</summary>
public sealed class EarlySwitchingTests()
    : SwitchingTests(_ => ["go1.21.13", "go1.22.12", "go1.23.5"], "example.com/modern")
{
    [Fact]
    public void A_workspace_gets_a_Go_that_can_read_each_of_its_modules()
    {
        LendToolchain(Bed, "go1.22.12");
        LendToolchain(Bed, "go1.23.5");
        Write("go.work", "go 1.22.0\n\nuse ./a\nuse (\n\t\"./b c\" // why\n)\n");
        Write("a/go.mod", "module a\n\ngo 1.22.0\n");
        Write("b c/go.mod", "module b\n\ngo 1.22.0\n");
        Assert.Equal("go1.22.12", Run("go env GOVERSION && go env GOVERSION").Lines[1]);
        Write("b c/go.mod", "module b\n\ngo 1.22.0\n\ngodebug panicnil=1\n");
        Assert.Equal(["a", "b"], Run("go list -m").Ok().Lines);
        Run("goshim why").Prints($"the `godebug` directive of {Work}/b c/go.mod needs go 1.23");
    }

    [Fact]
    public void Tidy_gets_a_Go_that_knows_the_version_to_be_compatible_with()
    {
        LendToolchain(Bed, "go1.21.13");
        LendToolchain(Bed, "go1.23.5");
        Write("go.mod", "module m\n\ngo 1.21\n");
        Run("go mod tidy -compat=1.22").Ok();
    }

    [Fact]
    [Trait("Runs", "Once")]
    public void A_package_runs_under_an_old_pin_on_a_new_home()
    {
        Write(".go-version", "1.19\n");
        Assert.Equal("modern v1.0.0 go1.23.5", Run("go run example.com/modern@v1.0.0").Line);
        Assert.Equal(["go1.23.5"], Toolchains);
    }

    [Fact]
    public void An_old_module_builds_with_a_newer_library_and_a_godebug_line_is_read()
    {
        LendToolchain(Bed, "go1.23.5");
        Write("go.mod", "module m\n\ngo 1.19\n");
        Write("m.go", "package m\n\nimport \"slices\"\n\nvar Has = slices.Contains([]int{1}, 1)\n");
        Run("go build").Ok();
        Write("go.mod", "module m\n\ngo 1.22.12\n\ngodebug panicnil=1\n");
        Run("go build").Silent();
    }
}
