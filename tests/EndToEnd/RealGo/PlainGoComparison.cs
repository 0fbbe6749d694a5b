namespace GoShim.Tests.RealGo;

/// <summary>
/// The same steps, through goshim and through a plain Go, each in a folder of its own. With no pin, what plain
/// Go does successfully must succeed under `auto`, and under `minimum` must also leave the same go.mod and go.work.
/// The whole matrix, every script at every go line, takes many minutes, so a fixed sample runs unless
/// GOSHIM_TEST_FULL_MATRIX is set.
/// </summary>
[Trait("Runs", "Once")]
[Trait("Speed", "Slow")]
public sealed class PlainGoComparison : Sandbox
{
    private const string Hello = "example.com/hello";
    private const string Modern = "example.com/modern";
    private const string Newest = "example.com/newest";
    private const string Library = "example.org/library";
    private const string RaiseBeyondEveryGo = "go mod edit -go=1.99";

    /// <summary>Each starts from a module m, at the go line under test, with a module n of go 1.22.12 below it.</summary>
    private static readonly string[][] Scripts =
    [
        [
            "go build",
            "go vet",
            "go mod tidy",
            "go mod edit -require=" + Hello + "@v1.0.0",
            "go mod download",
            "go mod tidy",
        ],
        ["go mod edit -go=1.22.12", "go build", "go mod edit -go=1.20", "go mod tidy"],
        ["go mod tidy -go=1.23", "go build", "go mod tidy -diff"],
        ["go mod edit -godebug=panicnil=1", "go build", "go mod edit -dropgodebug=panicnil"],
        [RaiseBeyondEveryGo, "go build", "go mod edit -go=1.22", "go build"],
        [$"go get {Hello}@v1.0.0", $"go get {Hello}@latest", $"go get {Modern}", "go mod tidy", "go build"],
        ["go get go@1.22.12", "go build", "go get toolchain@none", "go get go@1.23.5", "go build"],
        ["go work init .", "go work use ./n", "go work sync", "go build", "go work edit -dropuse=./n"],
        ["go work init . ./n", "cd n && go build", "go work vendor"],
        ["mkdir o && cd o && go mod init example.com/o", "cd o && go mod tidy"],
        ["go generate", $"go run {Hello}@v1.1.0", $"go run {Modern}@v1.0.0", $"go install {Modern}@latest"],
        [
            "go env -w GOFLAGS=-buildvcs=false",
            "go env GOFLAGS",
            "go env -u GOFLAGS",
            "go env -w GOTOOLCHAIN=auto",
            "go env -u GOTOOLCHAIN",
        ],
    ];

    /// <summary>These need a Go of today.</summary>
    private static readonly string[][] TodaysScripts =
    [
        ["go test -cover ./...", "go vet ./...", "go fix ./...", "go tool compile -V", "go list -m all"],
        [$"cp uses.txt uses.go && go get {Library}@v1.0.0", "go build", "go get -u ./...", "go mod tidy", "go build"],
        ["cp uses.txt uses.go && go mod tidy", "go vet"],
        [$"go get -tool {Hello}@v1.0.0", "go tool hello", "go mod tidy", "go tool", "go build"],
        ["go mod edit -toolchain=NEWEST", $"go run {Hello}@v1.0.0", $"go install {Newest}@latest", "go generate"],
        ["go mod edit -godebug=containermaxprocs=1", "go build", "go mod edit -ignore=./web", "go vet"],
        ["go env -w GOEXPERIMENT=jsonv2", "go list", "go env -u GOEXPERIMENT", "go env -w GOFIPS140=latest", "go list"],
        [
            "printf 'module tools\\n\\ngo 1.26.0\\n' >tools.mod",
            $"go get -modfile=tools.mod -tool {Hello}@v1.0.0",
            "go tool -modfile=tools.mod hello",
            "go mod download -modfile tools.mod",
        ],
    ];

    private static readonly string[] EarlyLines = ["1.16", "1.19", "1.21", "1.21.13", "1.22.0", "1.23.5"];

    /// <summary>Each series from 1.21 on, as far as the testbed has them.</summary>
    private static readonly string[] TodaysLines = Testbed.HasToolchains
        ? [.. Testbed.ListReleases().Select(release => $"{Testbed.SeriesOf(release)}.0").Distinct().Skip(1)]
        : ["1.21.0"];

    public static TheoryData<string> EarlyRows => [.. EarlyLines];

    public static TheoryData<string> TodaysRows => [.. TodaysLines];

    [Theory]
    [MemberData(nameof(TodaysRows))]
    public void What_the_newest_Go_can_do_goshim_can(string goLine)
    {
        var testbed = UseCurrentGo();
        PublishModule(Library, "v1.0.0", "1.19", "package library\n");
        var modules = PublishModule(Library, "v1.1.0", $"{Testbed.SeriesOf(testbed.Newest)}.0", "package library\n");
        Env["GOPROXY"] = $"{Env["GOPROXY"]},{modules}";
        Compare(Sample([.. Scripts, .. TodaysScripts], TodaysLines, goLine), goLine, testbed, testbed.Newest);
    }

    [Theory]
    [MemberData(nameof(EarlyRows))]
    public void What_Go_1_23_can_do_goshim_can(string goLine)
    {
        var testbed = UseTestbedAsOf("go1.23.5");
        foreach (var release in new[] { "go1.21.13", "go1.22.12", "go1.23.5" })
            LendToolchain(testbed, release);
        Run("goshim setup --no-modify-path").Ok();
        Compare(Sample(Scripts, EarlyLines, goLine), goLine, testbed, "go1.23.5");
    }

    /// <summary>
    /// The scripts to run at one go line. They are dealt out to the lines in turn, so that every step runs once. Every
    /// line also builds its module, so that every Go runs.
    /// </summary>
    private static string[][] Sample(string[][] scripts, string[] goLines, string goLine)
    {
        if (Environment.GetEnvironmentVariable("GOSHIM_TEST_FULL_MATRIX") is not null)
            return scripts;
        var turn = Array.IndexOf(goLines, goLine);
        return
        [
            ["go build", "go mod tidy"],
            .. scripts.Where((_, number) => number % goLines.Length == turn),
        ];
    }

    private void Compare(string[][] scripts, string goLine, Testbed testbed, string plainGo)
    {
        List<string> failures = [];
        foreach (var (number, script) in scripts.Index())
        {
            var plain = Start($"{number}/plain", goLine, $"PATH={testbed.GoRoot(plainGo)}/bin:/usr/bin:/bin");
            var auto = Start($"{number}/auto", goLine, $"PATH={Home}/bin:/usr/bin:/bin");
            var minimum = Start($"{number}/minimum", goLine, $"PATH={Home}/bin:/usr/bin:/bin GOSHIM_GO_LINE=minimum");
            foreach (var step in script.Select(step => step.Replace("NEWEST", plainGo)))
            {
                var (expected, underAuto, underMinimum) = (Take(plain, step), Take(auto, step), Take(minimum, step));
                if (expected.ExitCode != 0)
                {
                    expected.Check(script.Contains(RaiseBeyondEveryGo), "plain Go to do this step");
                    failures.Add($"{step}: {expected.Err}");
                    continue;
                }
                underAuto.Ok().Never("go1.999").Never("GOTOOLCHAIN=");
                underMinimum.Ok();
                Assert.Equal($"{step}\n{ModuleFiles(plain)}", $"{step}\n{ModuleFiles(minimum)}");
            }
        }
        // Only the steps in a module of go 1.99 are meant to fail.
        Assert.True(failures.Count <= 3, string.Concat(failures));
        Assert.False(Exists($"{User}/go/pkg/mod/golang.org"), "the real go downloaded a toolchain that was installed");
    }

    private sealed record Side(string Folder, string Variables);

    private Side Start(string folder, string goLine, string variables)
    {
        Write($"{folder}/go.mod", $"module m\n\ngo {goLine}\n");
        Write($"{folder}/m.go", $"package m\n\n//go:generate go run {Modern}@v1.0.0\n");
        Write($"{folder}/m_test.go", "package m\n\nimport \"testing\"\n\nfunc TestIt(*testing.T) {}\n");
        Write($"{folder}/uses.txt", $"package m\n\nimport _ \"{Library}\"\n");
        Write($"{folder}/n/go.mod", "module n\n\ngo 1.22.12\n");
        Write($"{folder}/n/n.go", "package n\n");
        Write($"{folder}.env", Read($"{User}/.config/go/env"));
        return new(PathOf(folder), $"{variables} GOENV={PathOf(folder)}.env");
    }

    private Result Take(Side side, string step) => Run($"cd {side.Folder} && export {side.Variables} && {step}");

    private string ModuleFiles(Side side) =>
        Run($"cd {side.Folder} && find . -name go.mod -o -name go.work | sort | xargs tail -n +1").Line;
}
