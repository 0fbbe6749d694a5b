namespace GoShim.Tests.Manager;

/// <summary>With a tiny tree in place of Go's source. Its `go` tells what it was built from, and with.</summary>
public sealed class SourceBuildTests : Sandbox
{
    private const string Make = """
        bootgo=1.22.6
        echo building
        mkdir ../bin && printf '#!/bin/sh\necho %s with %s\n' "$(cat ../WHAT)" "${GOROOT_BOOTSTRAP##*/}" >../bin/go && chmod +x ../bin/go
        case $(cat ../WHAT) in broken) exit 2 ;; slow) touch "$HOME/started"; sleep 60 ;; esac
        """;

    private readonly string repository;

    public SourceBuildTests()
    {
        Needs.Program("git");
        Env["GOSHIM_TIP_URL"] = repository = $"{Root}/go";
        Write($"{User}/.gitconfig", "[user]\nname = t\nemail = t@localhost\n");
        Write($"{repository}/src/make.bash", Make);
        Run($"git init -q {repository}").Ok();
    }

    private string[] Builds => Names($"{Home}/builds");

    [Fact]
    public void Tip_is_built_explained_moved_and_removed()
    {
        var first = Commit("one");
        Assert.Equal(
            "tip is installed",
            Run("goshim install tip").Says("with go1.22.12", "building\n", "a build from source is not verified").Line
        );
        Assert.Equal("one with go1.22.12", Run("go +tip version").Silent().Line);
        Run("GOSHIM_TOOLCHAIN=tip goshim why | tr -s ' '")
            .Prints($"commit: {first}", "verified by: nothing", $"HEAD of {repository}");
        Run("goshim install tip && goshim upgrade").Ok().Prints("already installed", "up to date").Never("building");

        Commit("broken");
        Run("goshim upgrade").Fails("the build of tip failed with exit code 2");
        Assert.Equal("one with go1.22.12", Run("go +tip version").Line);
        var second = Commit("two");
        Run("goshim upgrade --dry-run")
            .Ok()
            .Prints($"would move tip from {first[..12]} to {second[..12]}")
            .Never("building");
        Run("goshim upgrade && go +tip version").Ok().Prints("two with");
        Assert.Equal([$"tip@{second[..12]}"], Builds);

        Run("goshim uninstall tip").Ok().Prints("removed tip");
        Assert.Empty(Builds);
        Run("goshim install tip && goshim self-uninstall --yes").Ok();
        Assert.False(Exists(Home));
    }

    [Fact]
    public void The_bootstrap_Go_is_one_that_oldest_allows()
    {
        Commit("one");
        Run("goshim install 1.22.12 && GOSHIM_OLDEST=1.23.5 goshim install tip").Ok();
        Assert.Equal("one with go1.23.5", Run("go +tip version").Line);
    }

    [Fact]
    public void A_tag_or_a_commit_of_a_fork_stays_where_it_is()
    {
        var first = Commit("one");
        Commit("two");
        Run($"git -C {repository} tag -am tag v2 && goshim install 1.23.5").Ok();
        Commit("three");
        Run($"goshim install old --git ../go --ref {first[..9]} && goshim install tagged --git {repository} --ref v2")
            .Ok();
        Run($"goshim upgrade && goshim install old tagged --json").Ok().Never("building");
        Assert.Equal(["one with go1.23.5", "two with go1.23.5"], Run("go +old version && go +tagged version").Lines);
        Run("goshim unlink old").Fails("`goshim uninstall old` removes it");
        Run($"goshim install tip --ref {first} && goshim install tip && go +tip version").Ok().Prints("three with");
        Run($"goshim install x --git {repository} --ref nope").Fails("has no branch or tag");
        Run($"goshim install 1.22 --git {repository}").Exits(2);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    public void A_build_that_is_stopped_is_absent(int signal)
    {
        Commit("slow");
        var running = Start("exec setsid goshim install tip >log 2>&1");
        Running.Until(() => Exists($"{User}/started"), "the build");
        running.Signal(signal).Wait().Exits(128 + signal);
        Run("go +tip version").Fails("`goshim install tip` builds");
        Run("goshim gc").Ok();
        Assert.Empty(Builds);
    }

    [Fact]
    public void No_file_of_a_repository_starts_a_build_and_a_linked_tip_keeps_its_meaning()
    {
        Commit("one");
        Write(".go-version", "tip\n");
        Run("go version || goshim install || goshim install --all || goshim run tip -- go version")
            .Exits(1)
            .Never("building");
        var own = PlaceGo($"{Root}/own", "go1.25.0");
        Run($"goshim link tip {own} && goshim install tip && goshim upgrade && go version")
            .Ok()
            .Prints("go1.25.0")
            .Never("building");
        Run($"goshim install tip --git {repository}").Fails("a toolchain that you linked");
        Run("goshim uninstall tip").Fails("not a toolchain that goshim installed");
        Assert.Empty(Builds);
    }

    [Fact]
    public void A_build_in_format_1_is_known_and_a_later_one_is_refused()
    {
        var root = PlaceGo($"{Home}/builds/mine@0123456789ab", "go1.25.0");
        Write($"{Home}/state.toml", $"format = 1\n\n[links]\nmine = \"{root}\"\n");
        Write(
            $"{root}/.goshim-build",
            "goshim-build 1\nurl https://me:hunter2@git.test/go\nref v1\nbranch no\ncommit 0123456789abcdef\n"
        );
        Run("GOSHIM_TOOLCHAIN=mine goshim why").Ok().Prints("0123456789abcdef", "v1 of https://***@git.test/go");
        Write($"{root}/.goshim-build", "goshim-build 2\n");
        Run("GOSHIM_TOOLCHAIN=mine goshim why").Fails("newer goshim");
    }

    private string Commit(string what) =>
        Run($"cd {repository} && echo {what} >WHAT && git add . && git commit -qm {what} && git rev-parse HEAD").Line;
}
