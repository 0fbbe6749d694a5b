namespace GoShim.Tests.Trust;

public sealed class LockTests : Sandbox
{
    private const string Lock = "go-toolchain.lock";

    public LockTests() => Write("go-toolchain.toml", "[toolchain]\nversion = \"1.22\"\n");

    [Fact]
    public void A_lock_holds_the_release_and_every_platform_in_a_stable_order()
    {
        Site.PublishArchive("go1.22.12", [1], ".zip", "windows-amd64");
        Site.PublishArchive("go1.22.12", [2], ".tar.gz", "darwin-arm64");
        Env["GOSUMDB"] = $"{Site.SumDb.Key} {Site.Url}/sumdb";
        Run("goshim lock --check").Fails("does not exist");
        Run("goshim lock && goshim lock && goshim lock --check").Silent();
        Assert.Equal(
            $"""
            # Written by `goshim lock`. Commit it, and do not edit it.
            format = 1

            [toolchain]
            request = "1.22"
            release = "go1.22.12"

            [toolchain.sha256]
            darwin-arm64 = "{FakeGo.Sha256([2])}"
            {FakeGo.Platform} = "{FakeGo.Sha256(Site.Archive("go1.22.12"))}"
            windows-amd64 = "{FakeGo.Sha256([1])}"

            [toolchain.h1]
            {FakeGo.Platform} = "{FakeGo.Module("go1.22.12", FakeGo.Files("go1.22.12")).H1}"

            """,
            Read(Lock)
        );
        Assert.Empty(Toolchains);
    }

    [Fact]
    public void A_lock_settles_a_series_ahead_of_what_is_installed_until_it_is_updated()
    {
        Run("goshim install 1.22.3 && goshim lock && goshim install 1.22.12 && goshim lock").Ok();
        Assert.Equal("go1.22.3", Reaches());
        Run("goshim lock --update").Ok();
        Assert.Equal("go1.22.12", Reaches());
    }

    [Fact]
    public void A_lock_stands_beside_go_mod_and_makes_teammates_with_other_settings_agree()
    {
        Run(
                "rm go-toolchain.toml && mkdir sub && printf 'module m\\ngo 1.22.3\\n' >go.mod && cd sub && GOSHIM_GO_LINE=latest-patch goshim lock"
            )
            .Ok();
        Assert.True(Exists(Lock));
        Assert.Equal("go1.22.12", Reaches());
    }

    [Fact]
    public void With_a_lock_and_a_mirror_an_install_needs_no_other_host()
    {
        Run($"goshim lock && rm -r {Home}").Ok();
        Site.Server.Requests.Clear();
        Assert.Equal("go1.22.12", Reaches($"GOSHIM_MIRROR={Site.Url}/mirror go version"));
        Assert.Equal(
            [$"/mirror/{FakeSite.FileName("go1.22.12")}"],
            Site.Server.Requests.Select(request => request.Path)
        );
    }

    [Fact]
    public void Bytes_that_contradict_the_lock_are_refused_whether_downloaded_now_or_installed_earlier()
    {
        Run($"goshim lock && rm -r {Home}").Ok();
        var (locked, text) = (FakeGo.Sha256(Site.Archive("go1.22.12")), Read(Lock));
        Site.Publish("go1.22.12", FakeGo.Files("go1.22.12", 4000));
        var other = FakeGo.Sha256(Site.Archive("go1.22.12"));

        Run("go version").Fails("contradicts", locked, other);
        Run($"GOSHIM_MIRROR={Site.Url}/mirror GOSHIM_SOURCES=mirror go version").Fails(locked, other);
        AssertNothingLeftBehind();
        Run("goshim lock").Fails("the source contradicts");
        Assert.Equal(text, Read(Lock));
        Run("goshim install 1.22.12").Fails(locked, other);
        Run("cd / && goshim install 1.22.12").Ok();
        Run("go version").Fails("the installed go1.22.12 contradicts", locked, other);
    }

    [Fact]
    public void A_toolchain_from_the_proxy_is_held_to_the_locked_h1()
    {
        UseProxy();
        Run("go version && goshim lock && go version").Ok();
        Write(
            Lock,
            Read(Lock)
                .Replace(
                    Site.SumDb.Hashes[$"golang.org/toolchain@{FakeGo.ModuleVersion("go1.22.12")}"],
                    $"h1:{new string('A', 43)}="
                )
        );
        Run("go version").Fails("contradicts");
    }

    [Fact]
    public void A_stale_lock_is_a_warning_or_with_locked_an_error_as_is_a_missing_one()
    {
        Run("GOSHIM_LOCKED=on go version").Fails("there is no go-toolchain.lock", "the `locked` setting");
        Run("goshim lock && GOSHIM_LOCKED=on go version").Ok();
        Write("go-toolchain.toml", "[toolchain]\nversion = \"1.23\"\n");
        Run("go version").Ok().Prints("go1.23.5").Says("is for \"1.22\", but", "ignoring it");
        Run("GOSHIM_LOCKED=on go version").Fails("now asks for 1.23");
        Run("goshim lock --check").Fails("the lock is stale");
        Run("goshim doctor").Prints("so it is ignored; run `goshim lock`");
    }

    [Fact]
    public void A_lock_cannot_select_what_the_request_or_the_oldest_setting_forbids()
    {
        Write(Lock, "format = 1\n[toolchain]\nrequest = \"1.22\"\nrelease = \"go1.19.8\"\n");
        Run("go version").Ok().Prints("go1.22.12").Says("does not allow");
        Run($"rm {Lock} && goshim uninstall 1.22 && goshim install 1.22.0 && goshim lock").Ok();
        Run("GOSHIM_OLDEST=1.22.3 go version").Fails("the `oldest` setting");
    }

    [Fact]
    public void A_lock_with_a_merge_conflict_names_its_line_and_can_be_written_again()
    {
        Write(Lock, "format = 1\n<<<<<<< HEAD\n");
        Run("go version").Fails("go-toolchain.lock:2", "merge conflict", "goshim lock --update");
        Run("goshim lock --update && goshim lock --check").Ok();
        Write(Lock, "format = 3\n");
        Run("goshim lock --update").Fails("format 3 is newer");
    }

    [Theory]
    [InlineData("go-toolchain.lock", "goshim lock --update")]
    [InlineData("go-toolchain.toml", "goshim pin 1.22")]
    public void A_repository_cannot_have_a_file_of_the_users_written_through_a_link(string name, string command)
    {
        var profile = Write($"{User}/.bashrc", "A=1\n");
        Run($"ln -sf {profile} {name} && {command}").Fails("does not write through it");
        Assert.Equal("A=1\n", Read(profile));
    }

    [Fact]
    public void A_merge_conflict_elsewhere_does_not_make_goshim_trust_the_origin_again()
    {
        Run("goshim lock").Ok();
        Write(Lock, Read(Lock) + "\n[tools]\n<<<<<<< HEAD\n=======\n>>>>>>> other\n");
        Site.Publish("go1.22.12", FakeGo.Files("go1.22.12", 4000));
        Run("goshim lock --update").Fails("the source contradicts");
    }

    [Fact]
    public void A_lock_with_no_hash_for_this_platform_fails_the_check()
    {
        Write(Lock, "format = 1\n[toolchain]\nrequest = \"1.22\"\nrelease = \"go1.22.3\"\n");
        Run("goshim lock --check").Fails("has no hash for");
        Run("goshim lock && goshim lock --check").Ok().Prints("locked go1.22.3");
    }

    [Fact]
    public void A_database_that_is_out_of_reach_costs_only_the_h1_and_says_so()
    {
        Env["GOSUMDB"] = $"{Site.SumDb.Key} {Site.Url}/sumdb";
        Site.Fault = (request, reply) => request.Path.StartsWith("/sumdb", StringComparison.Ordinal) ? new(400) : reply;
        Run("goshim lock").Ok().Says("the lock may lack some hashes");
        Assert.DoesNotContain("h1:", Read(Lock));
    }
}
