namespace GoShim.Tests.Manager;

/// <summary>Which home goshim uses, and homes that are shared, another user's, or on a limited file system.</summary>
public sealed class HomeTests : Sandbox
{
    private const string AsUser = "setpriv --reuid=4321 --regid=4321 --clear-groups";

    [Fact]
    public void With_another_HOME_goshim_keeps_the_home_that_it_was_installed_in()
    {
        InstallInto(Home);
        Run("goshim install 1.22.12 && goshim default 1.22 && goshim config set auto-install off").Ok();
        Env["HOME"] = Directory.CreateDirectory($"{Root}/harness").FullName;

        Run("go version").Silent().Prints("go1.22.12");
        Run("go +1.21.13 version").Fails("the `auto-install` setting");
        Assert.Empty(Names($"{Root}/harness"));
        Assert.Equal(1, Site.Downloads);
    }

    [Fact]
    public void The_link_that_it_was_started_by_finds_the_home_of_a_file_that_lies_elsewhere()
    {
        Run($"mkdir -p {Root}/Cellar && cp {Needs.Binary} {Root}/Cellar && {Root}/Cellar/goshim setup --no-modify-path")
            .Ok();
        Env["PATH"] = $"{Home}/bin:/usr/bin:/bin";
        Run("goshim install stable").Ok();
        Run($"HOME={Root} go version").Silent().Prints("go1.23.5");
    }

    [Fact]
    public void A_home_that_an_older_goshim_set_up_is_known_by_what_it_holds()
    {
        InstallInto($"{Root}/shared");
        Run($"goshim install stable && rm {Root}/shared/bin/.goshim-home").Ok();
        Run("go version").Silent();
        Assert.False(Exists(Home));
    }

    [Fact]
    public void The_users_own_home_wins_once_it_exists_and_a_bin_folder_alone_is_no_home()
    {
        InstallInto($"{Root}/shared");
        Directory.CreateDirectory(Home);
        Assert.Equal(Home, (string)Run("goshim env --json").Json["home"]);

        Run($"rmdir {Home} && mkdir -p {Root}/usr/bin && cp {Needs.Binary} {Root}/usr/bin").Ok();
        Assert.Equal(Home, (string)Run($"{Root}/usr/bin/goshim env --json").Json["home"]);
    }

    [Fact]
    public void A_shared_home_that_cannot_be_written_serves_what_it_has_and_gives_way_for_what_it_lacks()
    {
        InstallInto($"{Root}/shared");
        Run($"goshim install 1.22.12 && chmod -R a-w {Root}/shared").Ok();

        Run($"{Unprivileged}go +1.22 version").Silent().Prints("go1.22.12");
        Run($"{Unprivileged}goshim list").Silent().Prints("go1.22.12");
        Assert.False(Exists(Home));
        Run($"{Unprivileged}go +1.21 version").Ok().Prints("go1.21.13");
        Assert.Equal(["go1.21.13"], Toolchains);
    }

    [Fact]
    public void Root_leaves_nothing_of_its_own_in_a_users_home_even_when_it_is_killed()
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "needs root");
        Site.Publish("go1.21.13", FakeGo.Files("go1.21.13", bulk: 4_000_000));
        Site.OnArchives(reply =>
            reply.Body.Length > 1_000_000 ? reply with { StopAfter = 3_000_000, Hold = new() } : reply
        );
        Run($"chown -R 4321:4321 {User}").Ok();

        Run("umask 077 && goshim setup && go version && goshim config set timeout 60 && goshim default 1.23").Ok();
        var killed = Start("exec go +1.21.13 version");
        Running.Until(() => Exists($"{Home}/toolchains/.staging-go1.21.13/src/bulk/19"), "the unpacking to begin");
        Running.Until(() => Run($"find {User} -type d ! -user 4321").Line == "", "every folder to be the user's");
        killed.Signal(Core.Host.Libc.Kill).Wait();
        Site.Fault = null;

        Assert.Equal("", Run($"find {User} ! -type l ! -user 4321 ! -path '*/.staging-*'").Line);
        RunWithOwnMounts(
                $"mount --bind {User} /mnt && cd /mnt && export HOME=/mnt PATH=/mnt/.goshim/bin:$PATH TMPDIR= && "
                    + $"{AsUser} sh -c 'go version && go +1.21.13 version && goshim uninstall 1.23'"
            )
            .Ok()
            .Prints("go1.23.5", "go1.21.13", "removed go1.23.5");
    }

    [Fact]
    public void A_home_that_is_mounted_noexec_is_named_as_that()
    {
        const string Limit = "is on a file system that is mounted noexec";
        var mount = $"mkdir -p {Home} && mount -t tmpfs none {Home}";
        RunWithOwnMounts($"{mount} -o noexec && go +1.22 version").Fails(Limit);
        Assert.Equal(0, Site.Downloads);

        var later = $"{mount} && goshim install 1.22 >&2 && mount -o remount,noexec {Home}";
        RunWithOwnMounts($"{later} && go +1.22 version").Fails(Limit).Never("verify --repair");
        RunWithOwnMounts($"{later} && goshim doctor")
            .Exits(1)
            .Prints($"PROBLEM  home: {Home} {Limit}")
            .Never("damaged");
    }

    [Fact]
    public void A_home_with_no_file_locks_is_named_as_that()
    {
        const string Limit = "is on a file system that has no file locks";
        var withoutLocks = $"{Needs.Program("strace")} -f -o /dev/null -e trace=flock -e inject=flock:error=ENOLCK";
        Run($"{withoutLocks} go +1.22 version").Fails(Limit).Never("you may write");
        Run($"{withoutLocks} goshim doctor").Exits(1).Prints("PROBLEM  home:", Limit);
    }

    [Fact]
    [Trait("Runs", "Once")]
    public void The_Dockerfile_in_the_guide_builds_and_then_serves_another_user_anywhere()
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "needs root");
        UseTestbed();
        Write("go.mod", "module hello\n\ngo 1.22.12\n");
        File.Copy(Path.Join(Needs.Checkout, "examples/hello/main.go"), PathOf("main.go"));
        File.Copy(Needs.Binary, PathOf("goshim"));
        var guide = File.ReadAllText(Path.Join(Needs.Checkout, "docs/guides/ci.md"));
        var dockerfile = guide.Split("```dockerfile\n")[1].Split("```")[0];

        // The image is a file system in memory, which no other process sees.
        string[] script =
        [
            "mount -t tmpfs none /mnt && mkdir -p /mnt/tmp /mnt/root /mnt/user && chown 4321 /mnt/user",
            "export HOME=/mnt/root PATH=/usr/bin:/bin TMPDIR=/mnt/tmp",
            .. dockerfile
                .Replace(" /", " /mnt/")
                .Replace("=/", "=/mnt/")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(AsShell),
            "export HOME=/mnt/user GOCACHE= TMPDIR=/mnt/user",
            $"{AsUser} go version",
            $"cd / && {AsUser} go env GOPATH GOVERSION",
            "test ! -e /mnt/user/.goshim",
        ];
        RunWithOwnMounts(string.Join('\n', script))
            .Ok()
            .Prints("go version go1.22.12", "/mnt/user/go\ngo1.22.12\n")
            .Says("using go1.22.12, because stable cannot be had");
    }

    private string AsShell(string instruction) =>
        instruction.Split(' ') switch
        {
            ["ENV", .. var pairs] => $"export {string.Join(' ', pairs)}",
            ["RUN", .. var words] => string.Join(' ', words),
            ["WORKDIR", var folder] => $"mkdir -p {folder} && cd {folder}",
            ["COPY", .. var sources, var target] => string.Join('\n', sources.Select(source => Copy(source, target))),
            _ => throw new FormatException($"unknown instruction {instruction}"),
        };

    /// <summary>As in Docker, a pattern may match nothing.</summary>
    private string Copy(string source, string target) =>
        $"for file in {Work}/{source}; do [ ! -e $file ] || cp -r $file {target}; done";

    private void InstallInto(string home)
    {
        Run($"GOSHIM_HOME={home} goshim setup --no-modify-path").Ok();
        Env["PATH"] = $"{home}/bin:/usr/bin:/bin";
    }
}
