namespace GoShim.Tests.Automation;

[Trait("Runs", "Once")]
public sealed class ExampleTests : Updates.UpdateSandbox
{
    [Fact]
    public void The_example_monorepo_builds_through_its_wrapper_with_nothing_installed()
    {
        UseTestbed();
        Publish("2.0.0");
        Run(
                $"cp -r {Quote(Needs.Checkout)}/examples/monorepo/. . && git init -q && goshim wrapper --version 2.0.0 && rm {Bin}/*"
            )
            .Ok();

        Run("./gow goshim why --all && ./gow goshim install --all").Ok();
        Assert.Equal(["go1.22.12", "go1.23.5"], Run("./gow goshim each --jobs 1 -- go env GOVERSION").Ok().Lines);
        Run("./gow task ci")
            .Ok()
            .Prints("hello v1.0.0 go1.22.12", "ok  \texample.com/monorepo/libs/greeting", "api is built with go1.23.5");
    }
}
