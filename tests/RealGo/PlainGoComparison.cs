namespace GoShim.Tests.RealGo;

/// <summary>
/// The same steps, through goshim and through a plain Go 1.23.5, each in a folder of its own. With no pin, what plain
/// Go does successfully must succeed under `auto`, and under `minimum` must also leave the same go.mod and go.work.
/// </summary>
[Trait("Runs", "Once")]
public sealed class PlainGoComparison : Sandbox
{
    private const string Hello = "example.com/hello";
    private const string Modern = "example.com/modern";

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
        ["go mod edit -go=1.99", "go build", "go mod edit -go=1.22", "go build"],
        [$"go get {Hello}@v1.0.0", $"go get {Hello}@latest", $"go get {Modern}", "go mod tidy", "go build"],
        ["go get go@1.22.12", "go build", "go get toolchain@none", "go get go@1.23.5", "go build"],
        ["go work init .", "go work use ./n", "go work sync", "go build", "go work edit -dropuse=./n"],
        ["go work init . ./n", "cd n && go build", "go work vendor"],
        ["mkdir o && cd o && go mod init example.com/o", "cd o && go mod tidy"],
        ["go generate", $"go run {Hello}@v1.1.0", $"go run {Modern}@v1.0.0", $"go install {Modern}@latest"],
        [
            "go env -w GOFLAGS=-trimpath",
            "go env GOFLAGS",
            "go env -u GOFLAGS",
            "go env -w GOTOOLCHAIN=auto",
            "go env -u GOTOOLCHAIN",
        ],
    ];

    [Theory]
    [InlineData("1.16")]
    [InlineData("1.19")]
    [InlineData("1.21")]
    [InlineData("1.21.13")]
    [InlineData("1.22.0")]
    [InlineData("1.23.5")]
    public void What_plain_Go_can_do_goshim_can(string goLine)
    {
        var testbed = UseTestbed();
        foreach (var release in new[] { "go1.21.13", "go1.22.12", "go1.23.5" })
            LendToolchain(testbed, release);
        Run("goshim setup --no-modify-path").Ok();
        var successes = 0;

        foreach (var (number, script) in Scripts.Index())
        {
            var plain = Start($"{number}/plain", goLine, $"PATH={testbed.GoRoot("go1.23.5")}/bin:/usr/bin:/bin");
            var auto = Start($"{number}/auto", goLine, $"PATH={Home}/bin:/usr/bin:/bin");
            var minimum = Start($"{number}/minimum", goLine, $"PATH={Home}/bin:/usr/bin:/bin GOSHIM_GO_LINE=minimum");
            foreach (var step in script)
            {
                var (expected, underAuto, underMinimum) = (Take(plain, step), Take(auto, step), Take(minimum, step));
                if (expected.ExitCode != 0)
                    continue;
                successes++;
                underAuto.Ok();
                underMinimum.Ok();
                Assert.Equal($"{step}\n{ModuleFiles(plain)}", $"{step}\n{ModuleFiles(minimum)}");
            }
        }
        // Only the steps in a module of go 1.99 are meant to fail.
        Assert.InRange(successes, Scripts.Sum(script => script.Length) - 3, int.MaxValue);
        Assert.False(Exists($"{User}/go/pkg/mod/golang.org"), "the real go downloaded a toolchain that was installed");
    }

    private sealed record Side(string Folder, string Variables);

    private Side Start(string folder, string goLine, string variables)
    {
        Write($"{folder}/go.mod", $"module m\n\ngo {goLine}\n");
        Write($"{folder}/m.go", $"package m\n\n//go:generate go run {Modern}@v1.0.0\n");
        Write($"{folder}/n/go.mod", "module n\n\ngo 1.22.12\n");
        Write($"{folder}/n/n.go", "package n\n");
        return new(PathOf(folder), $"{variables} GOENV={PathOf(folder)}.env");
    }

    private Result Take(Side side, string step) => Run($"cd {side.Folder} && export {side.Variables} && {step}");

    private string ModuleFiles(Side side) =>
        Run($"cd {side.Folder} && find . -name go.mod -o -name go.work | sort | xargs tail -n +1").Line;
}
