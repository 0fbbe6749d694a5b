namespace GoShim.Tests.Repository;

/// <summary>What a repository says stays text, in a terminal, a log and a workflow.</summary>
[Trait("Runs", "Once")]
public sealed class TextTests : Sandbox
{
    private const string Trap = @"\u001b[2J\u009b\u202e\n::error::x\n  ::add-mask::y ##[error]z";

    [Theory]
    [InlineData("go version")]
    [InlineData("goshim task a")]
    [InlineData("goshim task b a --jobs 2")]
    [InlineData("goshim task --dry-run a b")]
    [InlineData("goshim task --list")]
    [InlineData("goshim task --list --json")]
    [InlineData("goshim tool list")]
    [InlineData("goshim why --all")]
    [InlineData("goshim each -- false")]
    [InlineData("goshim init")]
    [InlineData("goshim pin 1.22 && goshim unpin")]
    [InlineData("goshim doctor")]
    public void No_command_repeats_an_escape_sequence_or_a_command_of_a_log(string command)
    {
        Folder = Path.GetDirectoryName(
            Write(System.Text.RegularExpressions.Regex.Unescape(Trap) + "/go.mod", "go 1.22\n")
        );
        Write(
            "go-toolchain.toml",
            $"\"{Trap}\" = 1\n[tasks.a]\nrun = 'true'\ndir = \"{Trap}\"\ndescription = \"{Trap}\"\n[tasks.b]\nrun = \"'{Trap}'\"\n"
        );
        Write("../go-toolchain.toml", command.Contains("tool") ? $"[tools]\n\"{Trap}\" = 1\n" : "");
        var result = Run($"({command}) 2>&1 | grep -v '^go version'");
        Assert.Contains("error]z", result.Out);
        Assert.DoesNotMatch(@"(?m)[\e\u009b]|^\s*::|##\[", result.Out);
    }

    [Theory]
    [InlineData("${{ x }}")]
    [InlineData("a\n      - run: x")]
    public void A_folder_that_would_be_more_than_text_in_a_workflow_gets_none(string name)
    {
        Needs.Program("git");
        Write($"{name}/go.mod", "module m\ngo 1.22\n");
        Run($"git init -q && cd {Quote(name)} && goshim init --ci github").Fails("cannot be written in a workflow");
        Assert.False(Exists(".github"));
        Assert.Equal(["go.mod"], Names(PathOf(name)));
    }
}
