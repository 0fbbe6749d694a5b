namespace GoShim.Tests.Manager;

/// <summary>Which home goshim uses, and homes that are shared, another user's, or on a limited file system.</summary>
public sealed class HomeTests : Sandbox
{
    internal const string AsUser = "setpriv --reuid=4321 --regid=4321 --clear-groups";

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
        Run(
                $"mkdir -p {Root}/Cellar && cp {NativeBinary.Path} {Root}/Cellar && {Root}/Cellar/goshim setup --no-modify-path"
            )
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

        Run($"rmdir {Home} && mkdir -p {Root}/usr/bin && cp {NativeBinary.Path} {Root}/usr/bin").Ok();
        Assert.Equal(Home, (string)Run($"{Root}/usr/bin/goshim env --json").Json["home"]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_home_that_cannot_be_written_is_the_base_of_the_users_own(bool isNamed)
    {
        var shared = $"{Root}/shared";
        var own = Home;
        var linked = PlaceGo($"{Root}/linked", "go1.18.1");
        InstallInto(shared);
        Run($"goshim install 1.22.12 && goshim default 1.22 && goshim link old {linked} && chmod -R a-w {shared}").Ok();
        Env["GOSHIM_HOME"] = isNamed ? shared : null;
        Result AsGuest(string script) => Run($"{Unprivileged}sh -c {Quote(script)}");

        AsGuest("go version && goshim list").Silent().Prints("go version go1.22.12", $"in {shared}");
        Assert.False(Exists(own));
        AsGuest("go +1.21 version").Ok().Prints("go1.21.13");
        Assert.Equal(["go1.21.13"], Names($"{own}/toolchains"));

        AsGuest("go version && go version && go +old version && goshim verify && goshim why")
            .Silent()
            .Prints(
                "go1.22.12 fake",
                "go1.18.1 fake",
                "go1.22.12: ok",
                "go1.21.13: ok",
                $"{shared}, which is read-only"
            );
        var listed = AsGuest("goshim list --json").Json;
        Assert.Equal([shared, null], new[] { (string)listed[0]["base_home"], (string)listed[1]["base_home"] });
        Assert.Equal($"{shared}/bin", (string)AsGuest("goshim env --json").Json["bin"]);
        AsGuest("goshim doctor").Ok();

        AsGuest("goshim uninstall 1.22").Fails($"go1.22.12 is in {shared}, which cannot be written");
        AsGuest("goshim unlink old").Fails($"old is in {shared}");
        AsGuest("goshim default 1.21 && goshim gc --unused-for 0 && go version")
            .Ok()
            .Prints("nothing to remove", "go1.21.13");
        Assert.Equal(2, Site.Downloads);
    }

    [Fact]
    public void Git_ignores_a_home_unless_that_folder_holds_other_things()
    {
        Run($"git init -q && GOSHIM_HOME={Work}/.goshim go +1.22 version && git status --porcelain").Ok().Never("??");
        Write("mixed/notes.txt", "mine");
        Run($"GOSHIM_HOME={Work}/mixed go +1.22 version && git status --porcelain -uall").Prints("?? mixed/notes.txt");
    }

    [Fact]
    public void A_lock_that_is_mounted_on_its_own_is_named_as_that()
    {
        Run("goshim pin 1.22 && goshim lock && cp go-toolchain.lock ../outside.lock").Ok();
        RunWithOwnMounts("mount --bind ../outside.lock go-toolchain.lock && goshim lock --update")
            .Fails("go-toolchain.lock is mounted on its own");
        Assert.Equal(["go-toolchain.lock", "go-toolchain.toml"], Names(Work));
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
        killed.Signal(Core.Files.Libc.Kill).Wait();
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

    [Theory]
    [InlineData("ENOSYS")]
    [InlineData("EPERM")]
    public void A_home_with_no_links_is_named_as_that_and_still_holds_toolchains(string error)
    {
        const string Limit = "is on a file system that has no symbolic links";
        const string Calls = "symlink,symlinkat,link,linkat";
        var withoutLinks =
            $"{Needs.Program("strace")} -f -o /dev/null -e trace={Calls} -e inject={Calls}:error={error}";
        Run($"{withoutLinks} goshim setup --no-modify-path").Fails(Limit, "set GOSHIM_HOME");
        Run($"{withoutLinks} goshim doctor").Exits(1).Prints(Limit);
        Run($"{withoutLinks} go +1.22.3 version && {withoutLinks} go +1.22.12 version").Ok().Prints("go1.22.12");
    }

    [Fact]
    public void A_home_with_no_file_locks_is_named_as_that()
    {
        const string Limit = "is on a file system that has no file locks";
        var withoutLocks = $"{Needs.Program("strace")} -f -o /dev/null -e trace=flock -e inject=flock:error=ENOLCK";
        Run($"{withoutLocks} go +1.22 version").Fails(Limit).Never("you may write");
        Run($"{withoutLocks} goshim doctor").Exits(1).Prints("PROBLEM  home:", Limit);
    }

    private void InstallInto(string home)
    {
        Run($"GOSHIM_HOME={home} goshim setup --no-modify-path").Ok();
        Env["PATH"] = $"{home}/bin:/usr/bin:/bin";
    }
}
