namespace GoShim.Tests.Automation;

public sealed class TaskTests : Sandbox
{
    [Fact]
    public void Dependencies_run_first_each_once_and_arguments_go_to_the_named_task_as_text()
    {
        Tasks(
            """
            first = "echo first"
            left = { run = "echo left", deps = "first", description = "The left one" }
            right = { run = ["echo right", "go version"], deps = ["first"] }
            last = { run = ["echo one", "printf [%s] $HOME * 'a | b' C:\\dir"], deps = ["left", "right"] }
            """
        );
        Run("goshim task").Ok().Prints("left   The left one (after first)");
        Run("goshim task last --dry-run -- x")
            .Silent()
            .Prints($"first, in {Work}\n  echo first\n", "'a | b' C:\\dir x\n");
        Assert.Empty(Toolchains);
        var result = Run("goshim task last last --jobs 1 -- '$(x) y' --jobs").Says("4 passed");
        Assert.Equal(
            "first\nleft\nright\ngo version go1.22.12 fake\none\n[$HOME][*][a | b][C:\\dir][$(x) y][--jobs]",
            result.Line
        );
    }

    [Fact]
    public void Independent_tasks_run_side_by_side_with_their_output_kept_apart()
    {
        // Each waits for the other, so they can only finish together.
        WriteProgram(
            "meet",
            "echo $1 begins; touch $1; until [ -e $2 ]; do sleep 0.01; done; echo $1 ends; echo $1 complains >&2"
        );
        Tasks("a = './meet a b'\nb = './meet b a'");
        var result = Run("goshim task a b --jobs 2").Says("--- a\na complains\ngoshim: --- b\nb complains");
        Assert.Equal("a begins\na ends\nb begins\nb ends", result.Line);
    }

    [Fact]
    public void A_failure_skips_what_needs_it_and_sets_the_exit_code()
    {
        Tasks(
            "bad = [\"sh -c 'exit 3'\", 'touch later']\nafter = { run = 'touch after', deps = 'bad' }\nother = 'touch other'\nabsent = 'no-such-program'"
        );
        Assert.Matches(
            @"1 passed, 1 failed, 1 skipped\n +failed +bad +[\d.]+s +exit code 3\n +skipped +after\n +passed +other",
            Run("goshim task after other").Exits(3).Err
        );
        Assert.Equal(["go-toolchain.toml", "other"], Names(Work));
        Run("goshim task absent").Exits(127).Says("no program called \"no-such-program\"");
    }

    [Theory]
    [InlineData("a = { deps = ['ok', 'b'] }\nb = { deps = 'c' }\nc = { deps = 'b' }", "cycle: b -> c -> b")]
    [InlineData("a = { deps = ['ok', 'oj'] }", "there is no task \"oj\" (needed by a")]
    [InlineData("a = { deps = 'ok', run = 'x && y' }", "run = [\"first\", \"second\"]")]
    [InlineData("a = { deps = 'ok', run = 'x | y' }", "`|` is shell syntax")]
    [InlineData("a = { deps = 'ok', run = 'A=1 x' }", "env = { A = ")]
    [InlineData("a = { deps = 'ok', run = 'x \"y' }", "never closed")]
    [InlineData("a = { deps = ['ok', 'b'] }\nb = { run = 'x', env-file = 'absent' }", "absent does not exist")]
    [InlineData("a = { deps = 'ok', run = 'x', dir = \"a\\u0000\" }", "holds a NUL")]
    public void A_mistake_is_named_before_anything_runs(string tasks, string message)
    {
        Tasks(tasks + "\nok = 'touch ran'");
        Run("goshim task a").Fails(message);
        Assert.False(Exists("ran"));
    }

    [Fact]
    public void A_task_has_its_folder_its_variables_and_that_folders_toolchain_from_anywhere_below()
    {
        Write(".env", "\uFEFF# secrets\r\nexport A=from file # note\r\nB=\"two\r\nlines\\t$A\"\r\nC='lost'\r\n");
        Write("sub/.go-version", "1.21.0\n");
        Tasks("show = { run = ['printenv A B C PWD', 'go version'], dir = 'sub', env-file = '.env', env = { C = 3 } }");
        Assert.Equal(
            $"from file\ntwo\nlines\t$A\n3\n{Work}/sub\ngo version go1.21.0 fake",
            Run("mkdir deep && cd deep && goshim task show").Line
        );
    }

    [Fact]
    public void A_value_in_an_unknown_code_page_is_refused_and_a_comment_in_one_is_not()
    {
        Write(".env", Encoding.Latin1.GetBytes("# caf\u00E9\nA=caf\u00E9\n"));
        Write(
            "go-toolchain.toml",
            Encoding.Latin1.GetBytes(
                "[tasks] # caf\u00E9\na = 'echo caf\u00E9'\nb = { run = 'true', env-file = '.env' }\nc = 'true'\n"
            )
        );
        Run("goshim task c").Ok();
        Run("goshim task a").Fails("go-toolchain.toml:2", "save the file as UTF-8");
        Run("goshim task b").Fails(".env:2", "save the file as UTF-8");
    }

    [Fact]
    public void An_interrupt_reaches_the_children_and_those_that_ignore_it_are_killed()
    {
        WriteProgram("polite", "trap 'touch heard; exit' INT; touch polite-up; while :; do sleep 0.05; done");
        WriteProgram("deaf", "trap '' INT; sleep 600 & echo $! >grandchild; touch deaf-up; wait");
        WriteProgram("leaver", "sleep 600 & echo $! >orphan");
        Tasks(
            "first = './leaver'\na = { run = './polite', deps = 'first' }\nb = './deaf'\nc = { run = 'touch never', deps = 'a' }"
        );
        var running = Start("exec setsid goshim task c b --jobs 2");
        Running.Until(() => Exists("polite-up") && Exists("deaf-up"), "both to start");
        running.Signal(2).Wait().Exits(130);
        Assert.True(Exists("heard"));
        Assert.False(Exists("never"));
        Running.Until(
            () => Run("grep -sv ') Z' /proc/$(cat grandchild)/stat /proc/$(cat orphan)/stat").Out == "",
            "the grandchild and the orphan to die"
        );
    }

    [Fact]
    public void No_output_is_lost_to_a_slow_reader_and_output_that_cannot_be_written_is_an_error()
    {
        Tasks("long = 'seq 30000'\nother = 'true'");
        Assert.Equal("30000", Run("goshim task long other --jobs 2 | { sleep 3; wc -l; }").Line);
        Run("goshim task other long --jobs 2 >/dev/full").Fails("cannot write the results");
    }

    [Fact]
    public void A_dependency_may_write_the_env_file_and_a_missing_folder_is_named()
    {
        Tasks(
            "write = \"sh -c 'echo A=1 >.env'\"\nread = { run = 'printenv A', env-file = '.env', deps = 'write' }\nlost = { run = 'pwd', dir = 'absent' }"
        );
        Assert.Equal("1", Run("goshim task read").Line);
        Run("goshim task lost").Exits(127).Says($"there is no folder {Work}/absent");
    }

    [Fact]
    public void One_modules_mistake_or_tool_does_not_reach_the_others()
    {
        Write("a/go-toolchain.toml", "[toolchain]\nversion = '1.22.99'\n");
        Write("b/go-toolchain.toml", "[tools]\nseq = 'not a package'\n");
        Assert.Equal(
            ["1"],
            Run("mkdir c && touch a/go.mod b/go.mod c/go.mod && goshim each -- seq 1")
                .Exits(1)
                .Says("1 passed, 2 failed", "is not among the Go releases")
                .Lines
        );
    }

    [Fact]
    public void Each_module_gets_its_own_toolchain_and_the_search_survives_a_loop()
    {
        foreach (
            var (folder, version) in new[]
            {
                (".", "1.21.0"),
                ("services/api", "1.22.3"),
                ("services/old", "1.20"),
                ("vendor/x", "1.19"),
                ("a/testdata", "1.19"),
                (".hidden", "1.19"),
            }
        )
            Write($"{folder}/go.mod", $"module m\ngo {version}\n");
        Run("mkdir .git && ln -s .. services/loop").Ok();
        Env["GOSHIM_GO_LINE"] = "exact";
        Folder = PathOf("services");

        Assert.Equal(
            [". go1.21.0", "services/api go1.22.3", "services/old go1.20.14"],
            Run("goshim why --all --json").Json.AsArray().Select(row => $"{row["module"]} {row["toolchain"]}")
        );
        Run("goshim install --all").Ok();
        Assert.Equal(["go1.20.14", "go1.21.0", "go1.22.3"], Toolchains);
        Assert.Equal(
            "go version go1.22.3 fake",
            Run("goshim each --include 'services/*' --exclude '**/old' -- go version").Line
        );
        Run("goshim each -- sh -c 'go version | grep -v 1.21'").Exits(1).Says("2 passed, 1 failed");
        Run("goshim each --include nothing -- true").Fails("no module");

        Write($"{Work}/go-toolchain.toml", "[tasks.all]\nrun = 'go version'\neach-module = true\n");
        Assert.Equal(
            ["go1.21.0", "go1.22.3", "go1.20.14"],
            Run("goshim task all --jobs 1").Says("all (services/api)").Lines.Select(line => line.Split(' ')[2])
        );
    }

    private void Tasks(string tasks) =>
        Write("go-toolchain.toml", $"[toolchain]\nversion = '1.22'\n[tasks]\n{tasks}\n");
}
