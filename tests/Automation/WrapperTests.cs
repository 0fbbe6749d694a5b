namespace GoShim.Tests.Automation;

[Trait("Runs", "Once")]
public sealed class WrapperTests : Updates.UpdateSandbox
{
    private readonly string release;

    public WrapperTests()
    {
        release = Publish("2.0.0");
        Write("go-toolchain.toml", "[toolchain]\nversion = '1.22.3'\n[tasks]\ntest = 'go test'\n");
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
        Run($"{gow} goshim --version").Silent().Prints("goshim 2.0.0");
        Run($"{gow} eval 'exit 9'").Exits(9);
        Assert.DoesNotContain(".profile", Names(User));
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
