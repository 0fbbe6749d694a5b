namespace GoShim.Tests.RealGo;

/// <summary>The testbed's own download page, and the command that fetches toolchains from such a page.</summary>
[Trait("Runs", "Once")]
public sealed class TestbedTests : Sandbox
{
    private static readonly string[] Later = ["go1.24.0", "go1.24.9", "go1.24.10", "go1.25.1", "go1.25.2", "go1.25.3"];

    private string Target => $"{Root}/testbed";

    [Fact]
    public void The_short_index_has_the_newest_release_of_each_of_the_two_newest_series()
    {
        var testbed = Needs.Testbed();
        var index = Run($"curl -fsS '{testbed.Url}/dl/?mode=json'").Ok().Json.AsArray();
        Assert.Equal(
            [testbed.NewestOfEachSeries[^1], testbed.NewestOfEachSeries[^2]],
            index.Select(release => (string)release["version"])
        );
    }

    [Fact]
    public void Download_takes_the_fixed_releases_and_the_newest_patches_of_later_series()
    {
        PublishReleases();
        // The fake toolchains cannot compile the server, so the command stops after they are in place.
        Download().Prints("compiling the server");
        Assert.Equal(
            ["go1.19.8", "go1.21.13", "go1.22.12", "go1.23.5", "go1.24.10", "go1.24.9", "go1.25.2", "go1.25.3"],
            Names($"{Target}/goroot")
        );
        Run($"{Target}/goroot/go1.25.3/bin/go version").Ok().Prints("go1.25.3");
    }

    [Fact]
    public void Download_refuses_an_archive_with_another_hash_and_keeps_the_earlier_toolchains()
    {
        PublishReleases();
        Write($"{Target}/goroot/go1.20/VERSION", "go1.20");
        Site.Files[$"/dl/{FakeSite.FileName("go1.25.3")}"] = Site.Archive("go1.25.2");
        Download().Exits(1).Says($"{FakeSite.FileName("go1.25.3")} failed its checksum");
        Assert.Equal(["goroot", "lock"], Names(Target));
        Assert.Equal(["go1.20"], Names($"{Target}/goroot"));
    }

    private void PublishReleases()
    {
        foreach (var release in Later)
            Site.Publish(release);
    }

    private Result Download()
    {
        Borrow("jq");
        return Run(
            $"GOSHIM_TESTBED={Target} {Quote(Checkout.PathOf("tests/Testbed/testbed.sh"))} download {Site.Url}/dl/"
        );
    }
}
