namespace GoShim.Tests.Automation;

[Trait("Runs", "Once")]
public sealed class ExampleTests : Updates.UpdateSandbox
{
    [Fact]
    public void The_example_monorepo_builds_through_its_wrapper_with_nothing_installed()
    {
        var testbed = UseTestbed();
        var (older, newer) = (testbed.NewestOfEachSeries[^2], testbed.Newest);
        Publish("2.0.0");
        Run(
                $"cp -r {Quote(Checkout.Root)}/examples/monorepo/. . && git init -q && goshim wrapper --version 2.0.0 && rm {Bin}/*"
            )
            .Ok();

        // The example names two series of its day, and the testbed's move on.
        var series = $"s/1\\.27/{Testbed.SeriesOf(newer)}/;t;s/1\\.26/{Testbed.SeriesOf(older)}/";
        Run($"find . -name go.mod -o -name go-toolchain.toml | xargs sed -i '{series}'").Ok();

        Run("./gow goshim why --all && ./gow goshim install --all").Ok();
        Assert.Equal([older, newer], Run("./gow goshim each --jobs 1 -- go env GOVERSION").Ok().Lines);
        Run("./gow task ci")
            .Ok()
            .Prints($"hello v1.0.0 {older}", "ok  \texample.com/monorepo/libs/greeting", $"api is built with {newer}");
    }
}
