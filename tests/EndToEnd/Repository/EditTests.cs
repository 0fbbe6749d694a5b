using GoShim.Core.Files;

namespace GoShim.Tests.Repository;

/// <summary>The editing commands, in crowds and killed at every step.</summary>
[Trait("Runs", "Once")]
public sealed class EditTests : Sandbox
{
    private const string Toml = "go-toolchain.toml",
        Lock = "go-toolchain.lock";

    private const string EditThatChangesNothing = "goshim pin no-such-link";

    private string Tools(params string[] names) =>
        "[tools]\n" + string.Concat(names.Select(name => $"{name} = {{ version = '1', url = '{Root}/tool' }}\n"));

    public EditTests() => Write($"{Root}/tool", "#!/bin/sh\necho ran\n");

    [Fact]
    public void Every_edit_of_a_crowd_holds()
    {
        for (var round = 0; round < 10; round++)
        {
            File.Delete(PathOf(Lock));
            Write(Toml, Tools("a", "b", "c"));
            string[] commands = ["init 1.22.3", "pin 1.22.3", "tool remove a", "tool remove b", "lock"];
            commands.Select(command => Start($"goshim {command}")).ToList().ForEach(running => running.Wait().Ok());
            Run($"goshim lock --check && cat {Toml} {Lock}")
                .Ok()
                .Prints("\"1.22.3\"", "go vet", "go1.22.3", "[downloads.c]")
                .Never("\na =")
                .Never("\nb =");

            var unpins = Enumerable
                .Range(0, 3)
                .Select(_ => Start("goshim unpin"))
                .ToList()
                .ConvertAll(running => running.Wait());
            Assert.Single(unpins, result => result.ExitCode == 0);
            Assert.All(unpins.Where(result => result.ExitCode != 0), result => result.Fails("has a pin"));
        }
    }

    [Theory]
    [InlineData("pin 1.23.5")]
    [InlineData("unpin")]
    [InlineData("tool remove a")]
    [InlineData("lock --update")]
    [InlineData("init --ci github")]
    public void An_edit_that_is_killed_at_any_step_is_whole_or_absent_by_the_next_one(string command)
    {
        Write(Toml, "[toolchain]\nversion = '1.22'\n" + Tools("a", "b"));
        Run($"goshim install 1.22.3 >&2 && goshim lock && cp -a . {Root}/before").Ok();
        var before = FilesNow();
        Run($"goshim {command}").Ok();
        var after = FilesNow();
        Assert.NotEqual(before, after);

        var kills = 0;
        foreach (var call in new[] { "fsync", "linkat", "rename", "unlink" })
        {
            for (var nth = 1; ; nth++, kills++)
            {
                Run($"find . -mindepth 1 -delete && cp -a {Root}/before/. .").Ok();
                if (Run($"{KilledAt(call, nth)} goshim {command}").ExitCode == 0)
                    break;
                if (call == "fsync")
                    Assert.Equal(before, FilesNow());
                Run(EditThatChangesNothing).Exits(1);
                Assert.Contains(FilesNow(), new[] { before, after });
            }
        }
        Assert.InRange(kills, 3, 100);
    }

    [Fact]
    public void A_read_only_file_is_not_edited()
    {
        Write("go.mod", "module m\ngo 1.22.0\n");
        Run($"chmod a-w go.mod && {Unprivileged} goshim pin 1.23 --in go.mod").Fails("go.mod is read-only");
        Assert.Equal("module m\ngo 1.22.0\n", Read("go.mod"));
    }

    [Fact]
    public void A_file_that_was_changed_after_a_killed_edit_is_left_as_it_is()
    {
        Run("goshim pin 1.22.3 && goshim lock").Ok();
        Run($"{KilledAt("linkat", 2)} goshim pin 1.23.5").Exits(128 + Libc.Kill);
        Write(Lock, "mine");
        Run(EditThatChangesNothing).Exits(1);
        Assert.Equal("mine", Read(Lock));
    }

    [Fact]
    public void Only_a_command_in_that_project_finishes_a_killed_edit_and_says_so()
    {
        Run("goshim pin 1.22.3 && goshim lock").Ok();
        Run($"{KilledAt("linkat", 2)} goshim pin 1.23.5").Exits(128 + Libc.Kill);
        var halfDone = FilesNow();
        Run($"mkdir {Root}/other && cd {Root}/other && goshim pin 1.22.3").Silent();
        Assert.Equal(halfDone, FilesNow());
        Run("goshim lock").Ok().Says($"updated {Work}/{Lock}, to finish an earlier goshim command");
    }

    [Fact]
    public void When_the_second_file_cannot_be_written_the_first_is_as_it_was()
    {
        Run("goshim pin 1.22.3 && goshim lock").Ok();
        var before = Snapshot(Work);
        RunWithOwnMounts($"mount --bind {Lock} {Lock}; goshim pin 1.23.5").Fails("is mounted on its own");
        Assert.Equal(before, Snapshot(Work));

        Run($"mv {Lock} {Root}/lock && ln -s {Root}/lock {Lock}").Ok();
        before = Snapshot(Work);
        Run("goshim pin 1.23.5").Fails("does not write through it");
        Assert.Equal(before, Snapshot(Work));
    }

    [Fact]
    public void A_folder_that_leads_out_of_the_project_is_not_written_to()
    {
        Run($"mkdir {Root}/outside && ln -s {Root}/outside .github && goshim init --ci github")
            .Fails("which is outside this project");
        Assert.Empty(Names($"{Root}/outside"));
        Assert.Equal([".github"], Names(Work));
        Run("rm .github && mkdir ci && ln -s ci .github && goshim init --ci github && test -f ci/workflows/go.yml")
            .Ok();
    }

    [Fact]
    public void A_lock_that_could_not_be_read_back_is_not_written()
    {
        Write(Toml, Tools([.. Enumerable.Range(0, 1500).Select(number => $"t{number}")]));
        Run("goshim lock 2>&1 | tail -n 2").Prints($"{Lock} would be larger than the limit of 1 MiB");
        Assert.Equal([Toml], Names(Work));
    }

    [Fact]
    public void The_comments_on_the_lines_that_go_are_kept()
    {
        Write(
            Toml,
            "[toolchain] # ours\nversion = '1.22' # until the port\n\n[tools]\na = 'x.org/a@v1.0.0' # see the guide\n"
        );
        Run("goshim unpin && goshim tool remove a").Ok();
        Assert.Equal("# ours\n# until the port\n\n[tools]\n# see the guide\n", Read(Toml));
    }

    [Fact]
    public void A_tool_is_whole_or_absent_wherever_its_install_or_its_removal_is_killed()
    {
        var files = Enumerable.Range(0, 3).ToDictionary(number => $"data/{number}", _ => "x"u8.ToArray());
        files["t"] = [.. "#!/bin/sh\ncat \"${0%/*}\"/data/*\n"u8];
        Write($"{Root}/tool", FakeGo.Zip(files, prefix: ""));
        Write(Toml, Tools("t"));
        Run("goshim lock").Ok();
        foreach (var call in new[] { "rename", "unlink", "rmdir" })
        {
            for (var nth = 1; nth < 7; nth++)
            {
                Run($"{KilledAt(call, nth)} goshim tool sync");
                var crowd = Enumerable.Range(0, 3).Select(_ => Start("goshim tool run t")).ToList();
                Assert.All(crowd, running => Assert.Equal("xxx", running.Wait().Line));
                Run($"{KilledAt(call, nth)} goshim gc --unused-for 0");
                Assert.Equal("xxx", Run("goshim tool run t").Line);
                Run("goshim gc --unused-for 0").Ok();
                Assert.Empty(Names($"{Home}/tools"));
            }
        }
    }

    private string KilledAt(string call, int nth) =>
        $"{Needs.Program("strace")} -o {Temp}/calls -e inject='/^{call}:signal=KILL:when={nth}'";

    private string FilesNow() => Run("find . -type f -exec sha256sum {} + | sort").Line;
}
