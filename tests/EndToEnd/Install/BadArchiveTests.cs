using System.Formats.Tar;

namespace GoShim.Tests.Install;

/// <summary>Each of these gives one clear error, and leaves nothing that a later run would trust.</summary>
[Trait("Runs", "Once")]
public sealed class BadArchiveTests : Sandbox
{
    private const string Name = "go1.22.12";

    [Theory]
    [InlineData("go/../../../escaped")]
    [InlineData("../escaped")]
    [InlineData("$ROOT/escaped")]
    [InlineData("go/src/..\\..\\escaped")]
    [InlineData("other/escaped")]
    public void An_entry_that_would_land_outside_is_refused(string entry)
    {
        entry = entry.Replace("$ROOT", Root);
        Site.PublishArchive(
            Name,
            FakeGo.TarGz(FakeGo.Files(Name), more: new PaxTarEntry(TarEntryType.RegularFile, entry))
        );
        Refused("would land outside the toolchain");

        Site.PublishArchive(
            Name,
            FakeGo.Zip(
                new(FakeGo.Files(Name).Select(file => KeyValuePair.Create("go/" + file.Key, file.Value)))
                {
                    [entry] = [1],
                },
                prefix: ""
            ),
            ".zip"
        );
        Run($"rm -r {Home}/cache").Ok();
        Refused("would land outside the toolchain");
        Assert.Equal("", Run($"find {Root} -name '*escaped'").Line);
    }

    [Theory]
    [InlineData(TarEntryType.SymbolicLink)]
    [InlineData(TarEntryType.HardLink)]
    public void A_link_is_refused(TarEntryType type)
    {
        Site.PublishArchive(
            Name,
            FakeGo.TarGz(
                FakeGo.Files(Name),
                more:
                [
                    new PaxTarEntry(type, "go/out") { LinkName = Work },
                    new PaxTarEntry(TarEntryType.RegularFile, "go/out/escaped"),
                ]
            )
        );
        Refused("is a link or a device");
        Assert.False(Exists("escaped"));
    }

    [Fact]
    public void A_name_that_appears_twice_is_refused()
    {
        Site.PublishArchive(
            Name,
            FakeGo.TarGz(FakeGo.Files(Name), more: new PaxTarEntry(TarEntryType.RegularFile, "go/bin/go"))
        );
        Refused("holds \"bin/go\" twice");
    }

    [Fact]
    public void Other_bytes_are_reported_with_both_hashes_and_never_run()
    {
        var forged = FakeGo.TarGz(
            new(FakeGo.Files(Name)) { ["bin/go"] = Encoding.UTF8.GetBytes($"#!/bin/sh\ntouch {Work}/ran\n") }
        );
        Site.OnArchives(_ => new(200, forged));
        Refused(FakeGo.Sha256(Site.Archive(Name)), FakeGo.Sha256(forged));
        Assert.False(Exists("ran"));
    }

    [Fact]
    public void A_failed_check_is_an_error_even_for_the_default_with_another_toolchain_installed()
    {
        Run("goshim install 1.21.0").Ok();
        Site.OnArchives(reply => reply with { Body = reply.Body[..^1] });
        Run("go version").Fails("failed its checksum");
        Assert.Equal(["go1.21.0"], Toolchains);

        Write("go.mod", "module m\ngo 1.20.0\ntoolchain go1.22.12\n");
        Run("go version").Fails("failed its checksum");
    }

    [Fact]
    public void A_short_body_is_refused()
    {
        Site.OnArchives(reply => reply with { Body = reply.Body[..100] });
        Refused("it has only 100 of");
    }

    [Fact]
    public void A_web_page_in_place_of_the_archive_or_the_index_is_named()
    {
        var page = Reply.Of("<!DOCTYPE html><title>Sign in</title>", "text/html");
        Site.Fault = (_, _) => page;
        Refused("answers with a web page");
        Site.OnArchives(_ => page);
        Refused("it is a web page");
    }

    [Fact]
    public void Any_damage_to_a_listed_archive_gives_a_toolchain_or_a_clean_error()
    {
        var tar = new MemoryStream();
        new System.IO.Compression.GZipStream(
            new MemoryStream(Site.Archive(Name)),
            System.IO.Compression.CompressionMode.Decompress
        ).CopyTo(tar);
        Damaging(tar.ToArray(), bytes => FakeGo.Gzip(gzip => gzip.Write(bytes)), ".tar.gz");
        Damaging(FakeGo.Zip(FakeGo.Files(Name)), bytes => bytes, ".zip");

        void Damaging(byte[] sample, Func<byte[], byte[]> pack, string ending) =>
            Seeded
                .Mutations(sample)
                .ForAll(60, bytes =>
                {
                    Site.PublishArchive(Name, pack(bytes), ending);
                    var result = Run($"rm -rf {Home}; goshim install 1.22.12");
                    if (result.ExitCode == 0)
                        return;
                    result.Fails();
                    AssertNothingLeftBehind();
                });
    }

    [Fact]
    public void An_archive_that_claims_over_a_gibibyte_is_refused_before_it_is_read()
    {
        Site.OnArchives(reply => reply with { ClaimedLength = (1L << 30) + 1, Hold = new() });
        Refused("larger than the limit of 1 GiB");
    }

    [Fact]
    public void An_entry_that_claims_over_four_gibibytes_is_refused_before_it_is_written()
    {
        Site.PublishArchive(Name, FakeGo.Gzip(gzip => gzip.Write(Header("go/huge", '0', 5L << 30))));
        Refused("more than the limit of 4 GiB");
    }

    [Fact]
    public void A_header_of_a_gibibyte_is_refused_with_little_memory()
    {
        Site.PublishArchive(
            Name,
            FakeGo.Gzip(gzip => gzip.Write([.. Header("pax", 'x', 1L << 30), .. new byte[20 << 20]]))
        );
        Refused("is refused");
    }

    [Fact]
    public void An_archive_of_too_many_entries_is_refused()
    {
        var folder = Header("go/again/", '5', 0);
        Site.PublishArchive(
            Name,
            FakeGo.Gzip(gzip => Enumerable.Range(0, 200_001).ToList().ForEach(_ => gzip.Write(folder)))
        );
        Refused("more than the limit of 200000 entries");
    }

    [Fact]
    public void An_index_over_its_limit_is_refused_even_when_it_is_compressed()
    {
        var bomb = FakeGo.Gzip(gzip => gzip.Write(new byte[40 << 20]));
        Site.Fault = (_, _) => new(200, bomb, "Content-Encoding: gzip\r\n");
        Refused("larger than the limit of 32 MiB");
    }

    [Theory]
    [InlineData("go-toolchain.toml")]
    [InlineData("go-toolchain.lock")]
    [InlineData("../user/.goshim/config.toml")]
    public void A_small_file_over_its_limit_is_refused(string name)
    {
        Write("go.mod", "module m\ngo 1.22\n");
        Write(name, new string('#', (1 << 20) + 1));
        Run("go version").Fails(Path.GetFileName(name), "larger than the limit of 1 MiB");
    }

    [Fact]
    public void Too_little_space_is_found_before_the_download()
    {
        Site.Publish(Name, FakeGo.Files(Name, 1_000_000));
        RunWithOwnMounts($"mkdir {Home}; mount -t tmpfs -o size=2m none {Home}; go +1.22.12 version")
            .Fails("not enough space");
        Assert.Equal(0, Site.Downloads);
    }

    [Fact]
    public void A_disk_that_fills_up_leaves_nothing_behind()
    {
        Site.Publish(Name, new(FakeGo.Files(Name)) { ["zeros"] = new byte[8 << 20] });
        RunWithOwnMounts(
                $"mkdir {Home}; mount -t tmpfs -o size=2m none {Home}; go +1.22.12 version || {{ find {Home}/toolchains {Home}/downloads -mindepth 1; exit 1; }}"
            )
            .Fails("No space left on device", "goshim gc");
    }

    [Fact]
    public void An_unwritable_home_is_named()
    {
        Run($"chmod 555 {User} && {Unprivileged} go version").Fails(Home, "GOSHIM_HOME");
        Assert.False(Exists(Home));
    }

    private static byte[] Header(string name, char type, long size)
    {
        var header = new byte[512];
        void Put(int offset, string text) => Encoding.ASCII.GetBytes(text).CopyTo(header, offset);
        Put(0, name);
        Put(
            100,
            $"0000644\00000000\00000000\0{Convert.ToString(size, 8).PadLeft(11, '0')}\000000000000\0        {type}"
        );
        Put(257, "ustar\000");
        Put(148, $"{Convert.ToString(header.Sum(value => value), 8).PadLeft(6, '0')}\0");
        return header;
    }

    private void Refused(params string[] texts)
    {
        // A heap limit that an honest install stays well inside.
        Run("DOTNET_GCHeapHardLimit=0x7000000 go +1.22.12 version").Fails(texts);
        AssertNothingLeftBehind();
    }
}
