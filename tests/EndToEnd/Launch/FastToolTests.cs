namespace GoShim.Tests.Launch;

/// <summary>A tool's launch is repeated before the runtime starts, as `go`'s is.</summary>
[Trait("Runs", "Once")]
public sealed class FastToolTests : Sandbox
{
    private readonly string trace;

    public FastToolTests()
    {
        Env["GOSHIM_FAST_LAUNCH"] = null;
        LendToolchain(UseTestbed(), "go1.22.12");
        trace = $"{Needs.Program("strace")} -o {Root}/trace -b execve -e trace=rt_sigaction,execve";
        Write("go.mod", "module m\ngo 1.22.12\n");
        Write(
            "go-toolchain.toml",
            $"[tools]\nhello = 'example.com/hello@v1.0.0'\n[tasks]\ngreet = '{trace} hello a b'\n"
        );
        Run("goshim setup --no-modify-path && goshim tool sync && goshim tool link hello").Ok();
        Env["PATH"] = $"{Home}/bin:{Env["PATH"]}";
    }

    private bool WasEarly => !Read($"{Root}/trace").Contains("SIGSEGV", StringComparison.Ordinal);

    [Theory]
    [InlineData("TRACE hello a b")]
    [InlineData("TRACE goshim tool run hello a b")]
    [InlineData("goshim task greet")]
    public void It_is_repeated_until_something_changes(string call)
    {
        void Expect(string version, bool early)
        {
            Run(call.Replace("TRACE", trace)).Ok().Prints($"hello {version} go1.22.12");
            Assert.Equal(early, WasEarly);
        }
        Expect("v1.0.0", early: false);
        Expect("v1.0.0", early: true);

        Run($"touch -d '40 days ago' {Home}/tools/*/.used").Ok();
        Expect("v1.0.0", early: false);
        Run("goshim gc").Prints("nothing to remove");

        Run("sed -i s/v1.0.0/v1.1.0/ go-toolchain.toml").Ok();
        Expect("v1.1.0", early: false);
        Expect("v1.1.0", early: false);
        Expect("v1.1.0", early: true);

        Run($"rm -r {Home}/tools").Ok();
        Expect("v1.1.0", early: false);
    }

    [Fact]
    public void Both_paths_give_a_tool_the_same_arguments_and_environment()
    {
        Write("show", "#!/bin/sh\nprintf '[%s]' \"$@\"; env | grep -v '^_=' | sort\n");
        Write("go-toolchain.toml", $"[tools.show]\nversion = '1'\nurl = '{Work}/show'\n");
        Run(
                $"rm {Home}/toolchains/go1.22.12 && goshim install && goshim lock && goshim tool sync && goshim tool link show"
            )
            .Ok();
        foreach (var call in new[] { "show", "goshim tool run show" })
        {
            var ordinary = Run($"{trace} {call} --help '' -- +1.21").Prints("[--help][][--][+1.21]").Line;
            Assert.False(WasEarly);
            Assert.Equal(ordinary, Run($"{trace} {call} --help '' -- +1.21").Line);
            Assert.True(WasEarly);
        }
        Run("goshim tool run --help").Ok().Prints("goshim tool run").Never("PATH=");
    }
}
