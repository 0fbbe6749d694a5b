namespace GoShim.Tests.Network;

/// <summary>Servers that change, or leave out, what they pass on.</summary>
[Trait("Runs", "Once")]
public sealed class OddServerTests : Sandbox
{
    private const string Name = "go1.22.12";
    private const string Install = "go +1.22.12 version";
    private const string Label = "Content-Encoding: gzip\r\n";

    [Theory]
    [InlineData("origin", false)]
    [InlineData("origin", true)]
    [InlineData("goproxy", false)]
    [InlineData("goproxy", true)]
    public void A_proxy_that_compresses_every_answer_is_decoded_and_then_verified(string source, bool cuts)
    {
        UseProxy();
        Env["GOSHIM_SOURCES"] = source;
        Site.Publish(Name, FakeGo.Files(Name, bulk: 1_000_000));
        Reply Compressed(byte[] body) => new(200, FakeGo.Gzip(gzip => gzip.Write(body)), Label);
        Site.Fault = (request, reply) =>
            reply.Status != 200
                ? reply
                : Compressed(reply.Body) with
                {
                    StopAfter = cuts && request.IsArchive && Site.Downloads == 1 ? 400_000 : null,
                };
        Assert.Equal(Name, Reaches(Install));

        Site.OnArchives(_ =>
            Compressed(source == "origin" ? Site.Archive(Name) : FakeGo.Module("go1.23.5", FakeGo.Files(Name)).Zip)
        );
        Run("go +1.23.5 version").Fails("failed its checksum");
    }

    [Fact]
    public void A_tar_gz_that_is_only_labelled_gzip_is_taken_as_it_is_and_resumes()
    {
        Site.Publish(Name, FakeGo.Files(Name, bulk: 1_000_000));
        Site.OnArchives(reply => reply with { Headers = Label, StopAfter = Site.Downloads == 1 ? 400_000 : null });
        Assert.Equal(Name, Reaches(Install));
        Assert.Equal(Site.Archive(Name).Length, Site.Server.ArchiveBytes);
    }

    [Fact]
    public void A_list_of_what_a_proxy_has_cached_never_passes_for_the_whole()
    {
        UseProxy();
        Site.Files["/proxy/golang.org/toolchain/@v/list"] = Encoding.UTF8.GetBytes(
            FakeGo.ModuleVersion("go1.21.13") + "\n"
        );
        Run("go version").Ok().Prints("go1.21.13").Says("list only the toolchains that it has cached");
        Run("goshim upgrade").Fails("cannot tell whether these are the newest");
        Run("goshim list --remote").Ok().Says("there may be newer ones");
        Run("go +1.22 version").Fails("is not in the module proxy's list");
        Run("go +1.22.3 version").Ok().Never("cached");

        Env["GOSHIM_SOURCES"] = "goproxy,origin";
        Run("goshim upgrade").Ok().Prints("from go1.21.13 to go1.23.5").Never("cached");
        Assert.DoesNotContain(Site.Server.Requests, request =>
            request.Path.EndsWith(".tar.gz", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void An_origin_that_is_silent_is_asked_once_when_a_partial_list_has_an_answer()
    {
        UseProxy();
        (Env["GOSHIM_SOURCES"], Env["GOSHIM_TIMEOUT"]) = ("goproxy,origin", "3");
        Site.Files["/proxy/golang.org/toolchain/@v/list"] = Encoding.UTF8.GetBytes(FakeGo.ModuleVersion(Name) + "\n");
        Site.Fault = (request, reply) => request.Path == "/dl/" ? reply with { StopAfter = 0, Hold = new() } : reply;
        Run("go +1.22 version").Ok().Prints(Name).Says("there may be newer ones");
        Assert.Single(Site.Server.Requests, request => request.Path == "/dl/");
    }

    [Fact]
    public void The_stray_folders_of_some_official_archives_are_left_out_and_no_others()
    {
        var root = PlaceGo("go", Name);
        Write("gocache/00/entry", new byte[200_000]);
        Write("tmp/go-build/x", "x");
        Write("other/x", "x");
        Run("tar czf stray.tgz gocache go tmp && tar czf other.tgz go other").Ok();

        Site.PublishArchive(Name, File.ReadAllBytes(PathOf("other.tgz")));
        Run(Install).Fails("would land outside");
        Site.PublishArchive(Name, File.ReadAllBytes(PathOf("stray.tgz")));
        Run($"rm -r {Home}/cache && {Install} && goshim verify").Ok();
        Assert.Equal(Names(root), Names($"{Home}/toolchains/{Name}"));
        Assert.Equal([Name], Toolchains);
    }
}
