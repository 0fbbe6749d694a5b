namespace GoShim.Tests.Install;

/// <summary>
/// Archives so large that loopback usually counts as too fast to save them. The results are the same if it does not.
/// </summary>
[Trait("Runs", "Once")]
public sealed class FastDownloadTests : Sandbox
{
    private const string Name = "go1.22.12",
        Install = "goshim install 1.22.12";
    private const int Bulk = 30_000_000;

    /// <summary>A place beyond the part that is always saved.</summary>
    private const int Late = 24_000_000;

    private static readonly byte[] Archive = FakeGo.TarGz(FakeGo.Files(Name, Bulk));

    public FastDownloadTests() => Site.PublishArchive(Name, Archive);

    [Fact]
    public void A_cut_download_goes_on_from_the_last_byte_that_arrived()
    {
        Site.OnArchives(reply => reply with { StopAfter = Late });
        Run(Install).Ok();
        Assert.Equal(Archive.Length, Site.Server.ArchiveBytes);
        Run("goshim verify").Ok();
    }

    [Fact]
    public void The_next_run_resumes_from_whatever_was_kept()
    {
        Site.OnArchives(reply => reply with { StopAfter = Site.Downloads == 1 ? Late : 0 });
        Run(Install).Fails("the connection was cut");
        var kept = File.ReadAllBytes(Directory.GetFiles($"{Home}/downloads").Single());
        Assert.True(Archive.AsSpan().StartsWith(kept));

        Site.Fault = null;
        Run(Install).Ok().Never("starting over");
        Assert.Equal($"bytes={kept.Length}-", Site.Server.Requests.Last(request => request.IsArchive)["Range"]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Late)]
    public void A_changed_byte_is_reported_with_the_hash_of_the_whole_download(int position)
    {
        byte[] changed = [.. Archive];
        changed[position] ^= 1;
        Site.OnArchives(reply => reply with { Body = changed });
        Run(Install).Fails("failed its checksum", FakeGo.Sha256(changed));
        Assert.Empty(Toolchains);
    }

    [Fact]
    public void Bytes_after_the_end_of_the_tar_are_hashed_too()
    {
        byte[] longer = [.. Archive, .. Archive];
        Site.OnArchives(reply => reply with { Body = longer });
        Run(Install).Fails("failed its checksum", FakeGo.Sha256(longer));
        Assert.Empty(Toolchains);
    }
}
