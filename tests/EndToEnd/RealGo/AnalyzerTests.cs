namespace GoShim.Tests.RealGo;

/// <summary>Linters and generators get a Go that they work with.</summary>
[Trait("Runs", "Once")]
public sealed class AnalyzerTests : Sandbox
{
    /// <summary>Like a real linter, it refuses a module that is written for a newer Go than the one that built it.</summary>
    private const string Linter = """
        package main

        import (
        	"os"
        	"runtime"
        	"strings"
        )

        func main() {
        	goMod, _ := os.ReadFile("go.mod")
        	_, goLine, _ := strings.Cut(string(goMod), "\ngo ")
        	if goLine[:4] > runtime.Version()[2:6] {
        		println("the module requires a newer Go than", runtime.Version())
        		os.Exit(1)
        	}
        	println("linted by", runtime.Version())
        }

        """;

    private const string Generator =
        "package main\n\nimport \"runtime\"\n\nfunc main() { println(runtime.Version()) }\n";

    private readonly Testbed testbed;

    public AnalyzerTests() => testbed = UseCurrentGo();

    /// <summary>The start of a series, counted back from the newest.</summary>
    private string GoLine(int seriesBehind) => $"{Testbed.SeriesOf(testbed.NewestOfEachSeries[^(seriesBehind + 1)])}.0";

    [Fact]
    public void Pre_commit_builds_a_linter_whose_go_line_is_behind_with_a_Go_that_can_read_the_project()
    {
        Borrow("pre-commit");
        const string Commit =
            "git init -q && git add . && git -c user.name=A -c user.email=a@example.org commit -qm first";
        Write($"{Root}/linter/go.mod", $"module github.com/golangci/golangci-lint/v2\n\ngo {GoLine(1)}\n");
        Write($"{Root}/linter/cmd/golangci-lint/main.go", Linter);
        Write(
            $"{Root}/linter/.pre-commit-hooks.yaml",
            "- {id: lint, name: lint, entry: golangci-lint, language: golang, pass_filenames: false}\n"
        );
        var revision = Run($"cd {Root}/linter && {Commit} && git rev-parse HEAD").Line;

        Write("go.mod", $"module m\n\ngo {GoLine(0)}\n");
        Write(
            ".pre-commit-config.yaml",
            $"repos:\n- repo: {Root}/linter\n  rev: '{revision}'\n  hooks: [{{id: lint, language_version: system}}]\n"
        );
        Run($"{Commit} && pre-commit run --all-files --verbose").Ok().Prints($"linted by {testbed.Newest}");
    }

    [Fact]
    public void A_module_of_tools_builds_an_analyzer_that_can_read_the_top_module()
    {
        Write(".git/HEAD", "");
        Write("go.mod", $"module m\n\ngo {GoLine(1)}\n");
        Write("hack/tools/go.mod", $"module m/tools\n\ngo {GoLine(2)}\n\ntool m/tools/lint\n");
        Write("hack/tools/lint/main.go", Linter);
        const string BuildAndLint = "go -C hack/tools build -buildvcs=false -o ../../lint ./lint && ./lint";
        Run(BuildAndLint).Ok().Says($"linted by {testbed.Newest}");
        Run($"GOSHIM_TOOLCHAIN={testbed.NewestOfEachSeries[^3]} {BuildAndLint}").Exits(1).Says("requires a newer Go");
    }

    [Theory]
    [InlineData("goshim pin 1.23.5")]
    [InlineData("goshim pin 1.23.5 && goshim lock")]
    [InlineData("goshim lock")]
    public void A_pin_or_a_lock_holds_for_a_generator_that_does_not_compile_on_a_new_Go(string fixGo)
    {
        Write("go.mod", "module m\n\ngo 1.23.5\n");
        Run($"rm {Home}/toolchains/go1.23.5 && goshim install 1.23.5 && {fixGo}").Ok();
        var toolchains = Env["GOPROXY"];
        Env["GOPROXY"] = PublishModule("example.org/gen", "v1.0.0", "1.21", $"//go:build !go1.25\n\n{Generator}");
        Run($"{testbed.GoRoot(testbed.Newest)}/bin/go run example.org/gen@v1.0.0").Exits(1);

        Run($"chmod -R u+w {User}/go && rm -r {User}/go && go run example.org/gen@v1.0.0").Ok().Says("go1.23.5");
        Run("goshim why -- run example.org/gen@v1.0.0").Ok().Prints("go1.23.5\n").Never("turns out");
        Env["GOPROXY"] = toolchains;
        Run("go run example.com/hello@latest").Ok().Prints(testbed.Newest);
    }

    [Fact]
    public void A_generator_that_needs_a_newer_Go_than_the_pin_gets_the_default_from_its_first_run_on()
    {
        Write(".go-version", "1.23.5\n");
        // This proxy lists no toolchains, so the real `go` could not switch by itself.
        Env["GOPROXY"] = PublishModule("example.org/modern", "v1.0.0", "1.24.0", Generator);
        Run("goshim why -- run example.org/modern@v1.0.0").Ok().Prints("go1.23.5\n", "turns out to need a newer Go");
        Run("go run example.org/modern@v1.0.0").Ok().Says(testbed.Newest);
        Run("goshim why -- run example.org/modern@v1.0.0").Ok().Prints($"{testbed.Newest}\n");
    }

    [Fact]
    public void Before_1_24_the_full_archive_is_preferred_and_one_command_replaces_a_tree_without_wasm_support()
    {
        const string WasmExec = "test -f \"$(go +1.23.5 env GOROOT)/misc/wasm/wasm_exec.js\"";
        Run($"rm {Home}/toolchains/go1.23.5 && GOSHIM_SOURCES=goproxy goshim install 1.23.5 && ! {WasmExec}").Ok();
        Run("goshim install 1.23.5").Ok().Says("has no misc/wasm; `goshim install --full 1.23.5` replaces it");
        Run($"GOSHIM_SOURCES=goproxy goshim install --full 1.23.5").Exits(1);
        Run($"goshim install --full 1.23.5 && {WasmExec} && goshim verify 1.23.5").Ok();
        Run("goshim install --full 1.23.5").Silent().Prints("already installed");
    }
}
