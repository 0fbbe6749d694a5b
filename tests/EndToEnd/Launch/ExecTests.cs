namespace GoShim.Tests.Launch;

/// <summary>Each check is made three times: on the ordinary path, on the one that records, and on the early one.</summary>
public sealed class ExecTests : Sandbox
{
    public ExecTests()
    {
        Write("go.mod", "module m\ngo 1.22.12\n");
        Run("goshim install").Ok();
    }

    private string RealGo => Path.Join(Home, "toolchains/go1.22.12/bin/go");

    [Theory]
    [InlineData(
        """GO eval 'printf "%s\0" "$@" | od -An -tx1' "$(printf 'a\377\300b')" '' ' x ' '"&' "$(printf '\355\262\200')" """
    )]
    [InlineData("""env A="$(printf '\377')" B= GOPATH=/p GOBIN=/b GO eval 'od -An -c </proc/$$/environ'""")]
    [InlineData("""echo input | GO eval 'cat; cat <&7; find /proc/$$/fd -name "?" -printf "%f "' 7<go.mod""")]
    [InlineData(
        """umask 027; ulimit -Sn 200; trap '' HUP INT PIPE; GO eval 'umask; cat /proc/$$/limits; exec grep -E "Sig(Ign|Blk)|Cpus_allowed" /proc/self/status'"""
    )]
    [InlineData("""GO eval 'find /proc/$$/fd -name "?" -printf "%f "' <&- 2>&-""")]
    [InlineData("""GO eval 'exit 42'; echo $?; GO eval 'kill -9 $$'; echo $?""")]
    public void The_real_go_cannot_tell_that_it_was_launched(string script)
    {
        var direct = Run(script.Replace("GO ", RealGo + " ")).Line;
        Assert.NotEmpty(direct);
        Thrice(() => Assert.Equal(direct, Run(script.Replace("GO ", "go ")).Line));
    }

    [Fact]
    public void A_broken_pipe_still_kills_the_program() =>
        Thrice(() => Run("go eval 'kill -PIPE $$; echo survived'").Exits(128 + 13).Never("survived"));

    [Fact]
    public void The_process_is_the_same_so_a_signal_arrives_once() =>
        Thrice(() =>
        {
            var running = Start(
                """exec go eval 'trap "echo got it; stop=1" TERM; echo $$ >&2; while [ -z "$stop" ]; do sleep 0.02; done; sleep 0.1'"""
            );
            Running.Until(() => running.ErrSoFar.EndsWith('\n'), "the trap");
            Assert.Equal($"{running.Id}\n", running.ErrSoFar);
            Assert.Equal("got it", running.Signal(15).Wait().Line);
        });

    [Fact]
    public void The_launch_that_installs_is_as_transparent_as_a_warm_one()
    {
        const string Script =
            """ eval 'find /proc/$$/fd -name "?" -printf "%f "; exec grep -E "Sig(Ign|Blk)" /proc/self/status'""";
        UseProxy();
        // One shell starts both, so that both inherit the same descriptors from the test runner.
        Run($"{RealGo}{Script} >plain && go +1.23.5{Script} >launched").Ok().Says("installed go1.23.5");
        Assert.Contains("SigIgn", Read("plain"));
        Assert.Equal(Read("plain"), Read("launched"));
    }

    [Fact]
    public void A_warm_launch_says_nothing_and_loads_no_network_or_crypto()
    {
        Run("goshim lock").Ok();
        Thrice(() =>
        {
            Run($"{Needs.Program("strace")} -o trace -e trace=socket,openat go version").Silent();
            Assert.Contains("go-toolchain.lock", Read("trace"));
            Assert.DoesNotMatch("socket\\(|libssl|libcrypto|libicu", Read("trace"));
        });
    }

    [Fact]
    public void A_toolchain_whose_go_is_a_goshim_is_refused()
    {
        Run($"ln -sf {Bin}/goshim {RealGo}").Ok();
        Thrice(() => Run("go version").Fails("would start itself forever"));
    }

    [Fact]
    public void Another_manager_that_calls_go_again_ends_in_an_error()
    {
        WriteProgram($"{Root}/other/go", "exec go \"$@\"");
        Run($"PATH={Bin}:{Root}/other go +system version").Fails("keeps starting goshim");
    }

    [Fact]
    public void A_program_whose_loader_is_missing_is_explained()
    {
        File.WriteAllText(RealGo, "#!/lib/absent-loader\n");
        Thrice(() => Run("go version").Fails("Go before 1.21 needs glibc"));
    }

    [Fact]
    public void A_read_only_home_still_launches()
    {
        Run($"touch -d '3 days ago' {Home}/used/* && chmod -R a-w {Home}").Ok();
        Thrice(() => Run(Unprivileged + "go version").Silent().Prints("go1.22.12"));
        Run(Unprivileged + "go +1.23.5 version").Fails(Home);
    }

    [Fact]
    public void Without_libssl_a_warm_launch_works_and_a_download_names_the_package()
    {
        foreach (var version in new[] { "3", "1.1", "4", "1.0.2", "1.0.0", "10" })
            Write($"{Root}/lib/libssl.so.{version}", "");
        Env["LD_LIBRARY_PATH"] = $"{Root}/lib";
        Thrice(() => Run("go version").Silent());
        Run("go +1.23.5 version").Fails("libssl", "apt-get install");
    }

    private static void Thrice(Action check) => Enumerable.Range(0, 3).ToList().ForEach(_ => check());
}
