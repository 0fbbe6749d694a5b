namespace GoShim.Tests.RealGo;

/// <summary>What someone who comes from plain Go meets in a project that is pinned to Go 1.22.</summary>
public sealed class PinnedProjectTests : Sandbox
{
    private const string Pin = "[toolchain]\nversion = '1.22'\n";

    public PinnedProjectTests()
    {
        var testbed = UseTestbed();
        LendToolchain(testbed, "go1.22.12");
        LendToolchain(testbed, "go1.23.5");
        Write("go.mod", "module m\n\ngo 1.22.0\n");
        Write("go-toolchain.toml", Pin);
    }

    [Fact]
    public void A_generator_gets_the_projects_tool_and_no_other_command_or_tool_pays_for_that()
    {
        Write(
            "go-toolchain.toml",
            $"{Pin}[tools]\nhello = 'example.com/hello@v1.0.0'\nunused = 'example.com/absent@v1.0.0'\n"
        );
        Write(
            "sub/a.go",
            "package main\n\n//go:generate hello\n\nimport \"os\"\n\nfunc main() { println(os.Getenv(\"PATH\")) }\n"
        );
        WriteProgram($"{Bin}/hello", "echo the wrong version");
        Run("go generate -n ./... && go run ./sub").Ok().Never("links-1").Never("building");
        Run("go generate ./...")
            .Ok()
            .Says("building example.com/hello@v1.0.0")
            .Never("absent")
            .PrintsOnly("hello v1.0.0 go1.22.12\n");
        Run($"go generate ./... && cd / && go -C {Work} generate ./sub")
            .Silent()
            .PrintsOnly("hello v1.0.0 go1.22.12\nhello v1.0.0 go1.22.12\n");

        Write("go-toolchain.toml", $"tools = 1\n{Pin}");
        Run("go generate ./...").Ok().Prints("the wrong version");
    }

    [Theory]
    [InlineData("go get example.com/modern@v1.0.0")]
    [InlineData("go mod tidy")]
    public void A_module_that_needs_a_newer_Go_is_blamed_on_the_pin_and_the_command_fixes_that(string command)
    {
        Write("tools.go", "//go:build tools\n\npackage m\n\nimport _ \"example.com/modern\"\n");
        var refused = Run(command).Exits(1).Says("requires go >= 1.23.5", "go-toolchain.toml:2 pins go1.22.12");
        Run(refused.ErrLines[^1].Split('`')[1]).Ok();
        Run(command).Ok().Never("goshim:");
        Run("go get example.com/absent").Exits(1).Never("goshim:");
    }

    [Fact]
    public void A_workspace_that_a_newer_Go_wrote_is_lowered_and_the_pin_stays()
    {
        Run("cd .. && go +1.23.5 work init ./work").Ok();
        Run("go build").Exits(1).Says("run `go work edit -go=1.22.0`");
        var fix = Run("goshim doctor").Lines.Single(line => line.Contains("go work edit"));
        Run($"{fix.Split('`')[1]} && go list -m && go version").Ok().Prints("go1.22.12");
        Assert.Equal(Pin, Read("go-toolchain.toml"));
    }

    [Fact]
    public void A_tool_with_replace_lines_is_pointed_to_the_git_form()
    {
        Env["GOPROXY"] = PublishModule(
            "example.org/tool",
            "v1.0.0",
            "1.22\n\nreplace a.test/a => a.test/b v1.0.0",
            "package main\n\nfunc main() {}\n"
        );
        Run("goshim tool run example.org/tool@v1.0.0").Fails("replace directives", "give [tools.tool] git = ");
    }
}
