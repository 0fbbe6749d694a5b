namespace GoShim.Tests.Trust;

/// <summary>A lock file that has the hash of an archive or of a module, and a toolchain in the other form.</summary>
public sealed class LockFormTests : Sandbox
{
    private const string Release = "go1.22.12";

    public LockFormTests()
    {
        Write(".go-version", "1.22.12");
        UseProxy();
    }

    private static Dictionary<string, byte[]> OtherFiles => FakeGo.Files(Release, bulk: 4000);

    [Theory]
    [InlineData("goshim install && ")]
    [InlineData("")]
    public void An_archive_is_held_to_the_locked_h1_whether_installed_earlier_or_now(string install)
    {
        Env["GOSHIM_SOURCES"] = "origin";
        Run($"{install}true").Ok();
        WriteLock("h1", FakeGo.Module(Release, OtherFiles).H1);
        Run("go version").Fails(FakeGo.Module(Release, FakeGo.Files(Release)).H1);
        Assert.Equal(install == "" ? [] : [Release], Toolchains);

        WriteLock("h1", FakeGo.Module(Release, FakeGo.Files(Release)).H1);
        Run("GOSHIM_LOCKED=on go version").Ok().Never("warning");
        Run("go version").Silent();
    }

    [Fact]
    public void An_installed_module_is_compared_with_the_locked_archive_once()
    {
        Run("goshim install").Ok();
        Env["GOSHIM_SOURCES"] = "goproxy,origin";
        WriteLock("sha256", FakeGo.Sha256(Site.Archive(Release)));
        Run("GOSHIM_OFFLINE=on go version").Fails("has no h1: to check the installed go1.22.12 with", "goshim lock");
        Run("GOSHIM_AUTO_INSTALL=off go version").Fails("only with a download", "run `goshim install`");
        Run("GOSHIM_AUTO_INSTALL=off goshim install").Ok().Says("once, to check the installed one");
        Run("GOSHIM_OFFLINE=on go version").Silent();
        Assert.Equal(2, Site.Downloads);
        Assert.Equal([Release], Toolchains);
    }

    [Fact]
    public void An_installed_module_that_differs_from_the_locked_archive_is_refused_and_kept()
    {
        Run("goshim install").Ok();
        var before = Snapshot($"{Home}/toolchains");
        Site.PublishArchive(Release, FakeGo.TarGz(OtherFiles));
        WriteLock("sha256", FakeGo.Sha256(Site.Archive(Release)));
        Run("GOSHIM_SOURCES=origin go version").Fails("the installed go1.22.12 contradicts");
        Assert.Equal(before, Snapshot($"{Home}/toolchains"));
    }

    [Fact]
    public void A_module_is_not_downloaded_for_a_lock_that_cannot_check_it()
    {
        WriteLock("sha256", FakeGo.Sha256(Site.Archive(Release)));
        Run("go version").Fails("has no h1: to check a module with", "goshim lock");
        Assert.Equal(0, Site.Downloads);
        Run("goshim lock && go version").Ok();
    }

    [Fact]
    public void A_lock_with_no_hash_for_this_platform_stops_a_launch_until_it_has_one()
    {
        Run("goshim install").Ok();
        WriteLock("sha256", new string('0', 64), platform: "plan9-386");
        Run("go version").Fails($"has no hash for {FakeGo.Platform}", "goshim lock");
        Run("goshim lock && go version").Silent();
    }

    [Fact]
    [Trait("Runs", "Once")]
    public void The_h1_of_a_real_archive_is_the_one_in_the_checksum_database()
    {
        var testbed = UseTestbed();
        Write(".go-version", testbed.Newest);
        Run("goshim lock && sed -i '/^linux.* = \"[0-9a-f]*\"$/d' go-toolchain.lock").Ok();
        Run("go version").Ok().Says(".tar.gz").Prints(testbed.Newest);
        Assert.Contains("[module-hashes]", Read($"{Home}/state.toml"));
    }

    private void WriteLock(string kind, string hash, string platform = null) =>
        Write(
            "go-toolchain.lock",
            $"format = 1\n[toolchain]\nrequest = '1.22.12'\nrelease = '{Release}'\n[toolchain.{kind}]\n{platform ?? FakeGo.Platform} = '{hash}'\n"
        );
}
