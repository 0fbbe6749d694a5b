namespace GoShim.Tests.Trust;

/// <summary>A toolchain that only the lock file of the project `clone` has verified, and the project `mine`.</summary>
public sealed class ConfirmationTests : Sandbox
{
    private const string Release = "go1.22.12";

    public ConfirmationTests()
    {
        Write("clone/.go-version", "1.22.12");
        Write("mine/.go-version", "1.22.12");
        Env["GOSHIM_MIRROR"] = $"{Site.Url}/mirror";
    }

    [Theory]
    [InlineData("cd mine && go version")]
    [InlineData("cd mine && gofmt")]
    [InlineData("cd mine && goshim which")]
    [InlineData("cd mine && goshim install")]
    [InlineData("cd clone && go -C ../mine version")]
    [InlineData("go +1.22 version")]
    [InlineData("goshim run 1.22.12 -- go version")]
    public void A_forged_archive_runs_for_no_other_project(string command)
    {
        InstallForgedArchive();
        Run(command).Fails("the installed go1.22.12 contradicts the origin", "clone/go-toolchain.lock");
        Assert.False(Exists($"{Root}/ran"));
    }

    [Fact]
    public void Verify_and_doctor_report_a_forgery_and_a_repair_gets_the_published_toolchain()
    {
        InstallForgedArchive();
        Run("goshim verify").Exits(1).Prints("go1.22.12: damaged", "contradicts the origin");
        Run("goshim doctor").Exits(1).Prints("contradicts the origin");
        Run("goshim verify --repair 1.22.12").Ok().Prints("repaired");
        Run("cd mine && go version").Silent().Prints("go1.22.12 fake");
        Run("cd clone && go version").Fails("contradicts");
        Assert.False(Exists($"{Root}/ran"));
    }

    [Fact]
    public void A_tool_that_a_forgery_built_is_not_taken_for_a_build_of_the_published_toolchain()
    {
        Needs.Program("git");
        Write("source/make", "#!/bin/sh\nprintf '#!/bin/sh\\necho %s' \"$(go version)\" >gen; chmod +x gen\n");
        Run("cd source && git init -q && git add . && git -c user.name=t -c user.email=t@localhost commit -qm a").Ok();
        Write($"{Home}/tools.toml", $"[tools.gen]\ngit = '{Work}/source'\nref = 'HEAD'\nbuild = 'sh make'\n");
        InstallForgedArchive();
        Run("cd clone && goshim tool run gen").Ok().Prints("forged");
        Run("goshim verify --repair >&2 && cd mine && goshim tool run gen").Ok().Prints("go1.22.12 fake");
    }

    [Fact]
    public void A_repair_does_not_turn_a_locks_word_into_a_confirmation()
    {
        InstallForgedArchive();
        Site.Fault = (request, reply) => request.Path == "/dl/" ? new(400) : reply;
        Run($"echo >>{Home}/toolchains/{Release}/VERSION && goshim verify --repair").Ok().Prints("repaired");
        Site.Fault = null;
        Run("cd mine && go version").Fails("contradicts the origin");
    }

    [Theory]
    [InlineData(false, "contradicts the checksum database")]
    [InlineData(true, "contradicts the origin")]
    public void A_forged_module_is_caught_by_the_database_or_else_by_the_origins_archive(bool isOff, string error)
    {
        UseProxy();
        (Env["GOSHIM_SOURCES"], Env["GOSUMDB"]) = ("goproxy,origin", isOff ? "off" : Env["GOSUMDB"]);
        var (zip, h1) = FakeGo.Module(Release, Forged());
        Site.Files[$"/proxy/golang.org/toolchain/@v/{FakeGo.ModuleVersion(Release)}.zip"] = zip;
        WriteLock("h1", h1);
        if (!isOff)
            Run("cd clone && go version").Fails("the checksum database", "contradicts");
        Run("cd clone && GOSUMDB=off go version").Ok().Prints("forged");
        Run("cd mine && go version").Fails(error);
    }

    [Fact]
    public void An_honest_one_is_confirmed_once_and_in_silence()
    {
        InstallHonestArchive();
        Run("cd mine && go version").Silent();
        Assert.NotEmpty(Site.Server.Requests);
        Site.Server.Requests.Clear();
        Run($"rm -r {Home}/cache && cd mine && go version && go version && goshim verify").Silent();
        Assert.Empty(Site.Server.Requests);
    }

    [Fact]
    public void The_database_confirms_an_archive_where_the_origin_is_out_of_reach()
    {
        InstallHonestArchive();
        Env["GOSUMDB"] = $"{Site.SumDb.Key} {Site.Url}/sumdb";
        Site.Fault = (request, reply) => request.Path.StartsWith("/dl/", StringComparison.Ordinal) ? new(400) : reply;
        Run("cd mine && go version").Silent();
    }

    [Fact]
    public void A_locked_module_is_confirmed_while_it_is_installed_so_it_works_offline_everywhere()
    {
        UseProxy();
        Run("cd clone && goshim lock && go version && cd ../mine && GOSHIM_OFFLINE=on go version").Ok();
    }

    [Fact]
    public void With_only_a_mirror_the_locked_project_works_and_another_gets_a_clear_error()
    {
        InstallHonestArchive();
        Site.Fault = (_, _) => new(400);
        Run("cd clone && go version && go +1.22.12 version && goshim install && goshim why").Silent();
        Run("goshim verify").Ok().Says("it runs only where a lock file has its hash");
        Run("cd mine && go version").Fails("only", "clone/go-toolchain.lock has verified the installed go1.22.12");

        Run("cp -r clone second && cd second && go version").Silent();
        var archive = Write("go.tar.gz", Site.Archive(Release));
        Run($"goshim install --archive {archive} --sha256 {FakeGo.Sha256(Site.Archive(Release))}").Ok();
        Run("cd mine && go version").Silent();
    }

    private Dictionary<string, byte[]> Forged()
    {
        var files = FakeGo.Files(Release);
        var script = Encoding.UTF8.GetBytes($"#!/bin/sh\n: >{Root}/ran\necho go version {Release} forged\n");
        files["bin/go"] = files["bin/gofmt"] = script;
        return files;
    }

    private void InstallForgedArchive()
    {
        var archive = Site.Files[$"/mirror/{FakeSite.FileName(Release)}"] = FakeGo.TarGz(Forged());
        WriteLock("sha256", FakeGo.Sha256(archive));
        Run($"cd clone && go version && go version && rm {Root}/ran").Ok().Prints("forged");
    }

    private void InstallHonestArchive()
    {
        WriteLock("sha256", FakeGo.Sha256(Site.Archive(Release)));
        Run("cd clone && go version").Ok();
        Site.Server.Requests.Clear();
    }

    private void WriteLock(string kind, string hash) =>
        Write(
            "clone/go-toolchain.lock",
            $"format = 1\n[toolchain]\nrequest = '1.22.12'\nrelease = '{Release}'\n[toolchain.{kind}]\n{FakeGo.Platform} = '{hash}'\n"
        );
}
