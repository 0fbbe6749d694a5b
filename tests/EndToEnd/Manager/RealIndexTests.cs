namespace GoShim.Tests.Manager;

[Trait("Runs", "Once")]
public sealed class RealIndexTests : Sandbox
{
    [Fact]
    public void The_native_binary_lists_locks_and_explains_from_the_real_index()
    {
        var index = File.ReadAllBytes(Needs.Sample("go-dl-all.json"));
        Env["GOSHIM_ORIGIN"] = Path.GetDirectoryName(Write($"{Root}/origin/index.json", index));
        Assert.Equal(
            ["go1.27.0 supported", "go1.26.7 supported", "go1.25.14 unsupported"],
            Run("goshim list --remote | tr -s ' '").Lines[..3]
        );
        Run("goshim pin 1.27.0 && goshim lock").Ok();
        Assert.Equal(39, Read("go-toolchain.lock").Split("[toolchain.sha256]\n")[1].Count('\n'));
        Run("go +1.7.2 version").Fails("is not among the Go releases");
        if (FakeGo.Platform == "linux-amd64")
            Run("go +1.5.2 version").Fails("gives no SHA-256");
    }
}
