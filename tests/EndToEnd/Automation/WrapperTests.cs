namespace GoShim.Tests.Automation;

[Trait("Runs", "Once")]
public sealed class WrapperTests : Updates.UpdateSandbox
{
    private readonly string release;

    public WrapperTests()
    {
        release = Publish("2.0.0");
        Write(
            "go-toolchain.toml",
            "[toolchain]\nversion = '1.22.3'\n[tasks]\ntest = 'go test'\nown = 'goshim --version'\n"
        );
        Run($"mkdir .git && goshim wrapper --version 2.0.0 && rm -rf {Home} {Bin}/*").Ok();
        (Env["GOSHIM_UPDATE_URL"], Env["GOSHIM_UPDATE_KEYS"]) = (null, null);
    }

    [Theory]
    [InlineData("sh", "./gow")]
    [InlineData("pwsh", "pwsh ./gow.ps1")]
    public void With_nothing_installed_it_fetches_its_pinned_goshim_once_and_acts_as_go(string shell, string gow)
    {
        Borrow(shell);
        Run($"{gow} build 'a b'").Ok().Prints("go1.22.3 args=[build a b]").Says("fetching goshim 2.0.0");
        Run($"{gow} task test").Ok().Prints("go1.22.3 args=[test]").Never("fetching");
        Run($"{gow} task own").Ok().Prints("goshim 2.0.0");
        Run($"{gow} goshim selfupdate").Fails("pins by its hash");
        Run($"{gow} eval 'exit 9'").Exits(9);
        Assert.DoesNotContain(".profile", Names(User));
    }

    [Fact]
    public void In_a_PowerShell_session_arguments_and_input_arrive_as_they_would_at_a_program()
    {
        Borrow("pwsh");
        Write(
            "session.ps1",
            "./gow.ps1 task test -- -run X\n./gow.ps1 build -tags a,b -gcflags:x\n'piped' | ./gow.ps1 eval cat\n"
        );
        Run("pwsh session.ps1").Ok().Prints("args=[test -run X]", "args=[build -tags a,b -gcflags:x]", "piped");
    }

    [Theory]
    [InlineData("sh", "./gow")]
    [InlineData("pwsh", "pwsh ./gow.ps1")]
    public void Other_bytes_are_never_run(string shell, string gow)
    {
        Borrow(shell);
        Write($"{release}/{Asset}", $"#!/bin/sh\ntouch {Work}/ran\n");
        Run($"{gow} build").Exits(1).Says("failed its checksum");
        Assert.Equal("", Run($"find {Home} {Work}/ran -type f 2>/dev/null; true").Line);
    }
}
