namespace GoShim.Tests.Automation;

public sealed class TaskOptionTests : Sandbox
{
    private const string Tasks = """
        [tasks]
        fetch = { run = "echo fetch", hidden = true }
        gen = { run = "echo gen", deps = ["fetch"] }
        all = { run = "echo all", deps = ["gen"], default = true }
        bad = { run = "sh -c 'echo out; echo err >&2; exit 3'", deps = ["gen"] }
        mods = { run = "pwd", each-module = ["services/*", "!**/old"] }
        [tasks.ship]
        run = "printf [%s] ${to} --tag=${tag} ${HOME}"
        params = { to = { help = "Where it goes" }, tag = "dev" }
        """;

    public TaskOptionTests() => Write("go-toolchain.toml", Tasks);

    [Theory]
    [InlineData("", "fetch gen all")]
    [InlineData("all --skip gen", "all")]
    [InlineData("all fetch --skip gen", "fetch all")]
    [InlineData("all fetch --no-deps", "fetch all")]
    [InlineData("--skip fetch", "gen all")]
    [InlineData("all gen --no-deps", "gen all")]
    [InlineData("fetch", "fetch")]
    public void It_runs_what_is_asked_for_and_no_more(string words, string ran) =>
        Assert.Equal(ran.Split(' '), Run($"goshim task {words}").Lines);

    [Fact]
    public void The_list_shows_the_default_and_the_parameters_and_hides_what_is_hidden()
    {
        Run("goshim task --list | tr -s ' '").Prints("(default)", " to=VALUE Where it goes\n tag=dev").Never("\nfetch");
        Assert.Equal(5, Run("goshim task --json").Json.AsArray().Count);
        Run("goshim task --skip gem").Fails("did you mean `gen`?");
        Write("go-toolchain.toml", Tasks + "\ndefault = true\n");
        Run("goshim task").Fails("both all and ship are the default");
    }

    [Fact]
    public void A_parameter_also_fills_env_and_dir_and_a_mistyped_key_of_one_is_pointed_out()
    {
        Write("dev/file", "");
        Write(
            "go-toolchain.toml",
            "[tasks.t]\nrun = \"sh -c 'echo $T $PWD'\"\nenv = { T = '${to}' }\ndir = '${to}'\nparams.to = { defualt = 'x' }"
        );
        Run("goshim task t to=dev").Prints($"dev {Work}/dev").Says("did you mean `default`?");
    }

    [Fact]
    public void A_parameter_reaches_the_command_as_a_whole_word()
    {
        Assert.Equal(
            "[a b; ${tag} \"c=d][--tag=dev][${HOME}]",
            Run("goshim task ship 'to=a b; ${tag} \"c=d'").Ok().Out
        );
        Assert.Equal("[][--tag=2][${HOME}][more]", Run("goshim task tag=2 ship to= -- more").Ok().Out);
        Run("goshim task all ship").Fails("needs its parameter to (Where it goes)");
        Run("goshim task ship to=x tga=1").Fails("did you mean `tag`?");
    }

    [Fact]
    public void Quiet_shows_only_a_task_that_fails()
    {
        Assert.Equal("", Run("goshim install >/dev/null 2>&1; goshim task --quiet").Silent().Out);
        Assert.Equal("out\n", Run("goshim task bad --quiet").Exits(3).Says("--- bad\nerr\n", "1 failed").Out);
    }

    [Fact]
    public void Patterns_choose_the_modules()
    {
        foreach (var folder in new[] { ".", "services/api", "services/old", "libs/x" })
            Write($"{folder}/go.mod", "module m\ngo 1.22\n");
        Assert.Equal($"{Work}/services/api", Run("goshim task mods").Line);
    }
}
