namespace GoShim.Tests.Install;

/// <summary>A patch release, put together from the one before it and the ranges of its module that differ.</summary>
[Trait("Runs", "Once")]
public sealed class PatchTests : Sandbox
{
    private const string Install = "goshim install 1.24.2";
    private readonly Dictionary<string, byte[]> files = FakeGo.Files("go1.24.2", bulk: 2_000_000);
    private readonly string zip = $"/proxy/golang.org/toolchain/@v/{FakeGo.ModuleVersion("go1.24.2")}.zip";

    public PatchTests()
    {
        Site.Publish("go1.24.1", FakeGo.Files("go1.24.1", bulk: 2_000_000));
        foreach (var name in files.Keys.Where(name => name.EndsWith("00.bin", StringComparison.Ordinal)))
            files[name][0]++;
        files["src/new.go"] = [.. "package new\n"u8];
        files.Remove("src/fmt/print.go");
        Site.Publish("go1.24.2", files);
        (Env["GOPROXY"], Env["GOSUMDB"]) = ($"{Site.Url}/proxy", Site.SumDb.Key);
        Run("goshim install 1.24.1").Ok();
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("GOSHIM_SOURCES=goproxy", true)]
    [InlineData("GOSHIM_SHARE_FILES=off", true)]
    [InlineData("GOSHIM_SOURCES=origin,goproxy", false)]
    [InlineData("GOSHIM_MIRROR=$GOSHIM_ORIGIN", false)]
    [InlineData("GOSUMDB=off", false)]
    [InlineData("GOPROXY=", false)]
    public void Only_what_changed_is_fetched_where_the_order_of_sources_allows(string setting, bool isPatched)
    {
        var before = Site.Server.ArchiveBytes;
        Run($"{setting} {Install}").Ok().Never("warning");
        Assert.Equal(isPatched, Site.Server.ArchiveBytes - before < Site.Files[zip].Length / 5);
        Assert.Equal(isPatched, Read($"{Home}/receipts/go1.24.2.receipt").Contains("without api doc misc test"));
        AssertWhole();
    }

    [Theory]
    [InlineData("no ranges")]
    [InlineData("cut")]
    [InlineData("expired")]
    [InlineData("forged")]
    [InlineData("garbage")]
    [InlineData("silent")]
    public void A_fault_ends_in_the_whole_download(string fault)
    {
        var honest = Site.Files[zip];
        var forged = FakeGo.Module("go1.24.2", new(files) { ["src/evil.go"] = [1] }).Zip;
        using var never = new ManualResetEventSlim();
        var asked = 0;
        Site.Fault = (request, reply) =>
            (fault, request.Path) switch
            {
                ("expired", "/signed.zip") => Interlocked.Increment(ref asked) > 3 ? new(403) : new(200, honest),
                _ when request.Path != zip => reply,
                ("no ranges", _) => reply with { IgnoresRange = true },
                ("cut", _) => Interlocked.Increment(ref asked) > 3 ? reply with { StopAfter = 40 } : reply,
                ("expired", _) => Reply.Redirect("/signed.zip"),
                ("forged", _) => new(200, forged),
                ("silent", _) => Interlocked.Increment(ref asked) > 1
                    ? reply with
                    {
                        StopAfter = 0,
                        Hold = never,
                    }
                    : reply,
                _ => new(
                    200,
                    [
                        .. honest.Select(
                            (value, index) => index > honest.Length - 9000 && index % 97 == 0 ? (byte)0xFF : value
                        ),
                    ]
                ),
            };
        var result = Run($"GOSHIM_TIMEOUT=1 {Install}")
            .Ok()
            .Says($"from {Site.Url}/***/go1.24.2.{FakeGo.Platform}.tar.gz");
        Assert.True(fault != "forged" || result.Err.Contains("failed its checksum"), result.Err);
        var warnings = result.ErrLines.Where(line => line.Contains("warning", StringComparison.Ordinal));
        Assert.All(warnings, warning => Assert.Contains(Site.Url, warning));
        AssertWhole();
    }

    [Theory]
    [InlineData(true, "sent less than the range of bytes that goshim asked for")]
    [InlineData(false, "sent a range of bytes that is damaged")]
    public void A_short_or_garbled_range_is_a_warning_that_names_the_server(bool isShort, string problem)
    {
        var asked = 0;
        Site.Fault = (request, reply) =>
        {
            // The first three requests are for the length and the directory.
            if (request.Path != zip || Interlocked.Increment(ref asked) <= 3)
                return reply;
            var start = int.Parse(request.Headers["Range"].Split('=', '-')[1]);
            var length = Site.Files[zip].Length;
            return new(200, isShort ? Site.Files[zip][..(start + 20)] : [.. Enumerable.Repeat((byte)0xFF, length)]);
        };
        Run(Install).Ok().Says($"warning: {Site.Url}{zip.Replace("/proxy/", "/***/")} {problem}");
        AssertWhole();
    }

    [Fact]
    public void It_does_not_start_without_room()
    {
        var before = Site.Server.ArchiveBytes;
        RunWithOwnMounts(
                $"mv {Home}/toolchains {Root}/old && mkdir {Home}/toolchains && mount -t tmpfs -o size=6m none {Home}/toolchains"
                    + $" && cp -r {Root}/old/. {Home}/toolchains && {Install}"
            )
            .Fails("there is not enough space for go1.24.2")
            .Never("downloading");
        Assert.InRange(Site.Server.ArchiveBytes - before, 0, 100);
    }

    [Fact]
    public void It_works_with_two_gigabytes_of_addresses()
    {
        Run($"ulimit -v 2000000 && {Install}").Ok().Says("the rest is copied from");
        AssertWhole();
    }

    [Theory]
    [InlineData("--as=50000000", "memory or threads")]
    [InlineData("--as=400000000", "memory or threads")]
    [InlineData("--nofile=5", "file descriptors")]
    [InlineData("--nofile=11", "file descriptors")]
    public void Running_out_of_a_resource_is_one_line_and_leaves_the_store_whole(string limit, string resource)
    {
        Borrow("prlimit");
        var result = Run($"prlimit {limit} {Install}").Exits(1).Says($"goshim: ran out of {resource}");
        Assert.Single(result.ErrLines, line => !line.StartsWith("goshim: downloading", StringComparison.Ordinal));
        Assert.DoesNotContain("go1.24.2", Toolchains);
        Run(Install).Ok();
        AssertWhole();
    }

    [Theory]
    [InlineData("verify")]
    [InlineData("doctor")]
    [InlineData("lock")]
    public void With_few_descriptors_a_command_works_or_says_that_they_ran_out(string command)
    {
        Borrow("prlimit");
        UseHomeOnPath();
        Write("go.mod", "module m\ngo 1.24.1\n");
        for (var allowed = 5; allowed <= 12; allowed++)
        {
            var result = Run($"prlimit --nofile={allowed} goshim {command}");
            if (result.ExitCode != 0)
                result.Exits(1).Says("goshim: ran out of file descriptors").Never("damaged").Never("network");
        }
    }

    [Fact]
    public void With_any_number_of_threads_it_installs_or_says_that_they_ran_out()
    {
        // The limit does not apply to root, and it counts all threads of a user, so the test needs a user of its own.
        const int UnusedUser = 54321;
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "needs root, to run as another user");
        Borrow("prlimit");
        Borrow("setpriv");
        Run($"cp --remove-destination {NativeBinary.Path} {Bin}/goshim && chown -Rh {UnusedUser} {Root}").Ok();
        var asThatUser = $"setpriv --reuid={UnusedUser} --regid={UnusedUser} --clear-groups";
        for (var allowed = 1; allowed <= 16; allowed++)
        {
            var result = Run($"{asThatUser} prlimit --nproc={allowed} {Install}");
            if (result.ExitCode == 0 && allowed > 2)
                break;
            result.Exits(1).Says("goshim: ran out of memory or threads").Never("Exception");
            Assert.DoesNotContain("go1.24.2", Toolchains);
        }
        Run($"chown -Rh 0 {Root}").Ok();
        Run(Install).Ok();
        AssertWhole();
    }

    [Fact]
    public void A_lock_with_no_h1_checks_it_against_the_locked_archive()
    {
        Run($"{Install} && goshim pin 1.24.2 && goshim lock && sed -i /h1/d go-toolchain.lock").Ok();
        Run("go version").Ok().Says("once, to check the installed one").Never("warning");
        Run("go version").Silent();
    }

    [Fact]
    public void A_forged_module_is_refused_when_there_is_no_other_source()
    {
        Site.Files[zip] = FakeGo.Module("go1.24.2", new(files) { ["src/evil.go"] = [1] }).Zip;
        Run($"GOSHIM_SOURCES=goproxy {Install}").Fails("failed its checksum");
        Assert.Equal(["go1.24.1"], Toolchains);
    }

    [Fact]
    public void A_damaged_donor_passes_nothing_on()
    {
        Run(
                $"cd {Home}/toolchains/go1.24.1/src/bulk/1 && printf x | dd of=1.bin conv=notrunc && rm 21.bin 41.bin && mkfifo 41.bin"
            )
            .Ok();
        Run(Install).Ok().Says("the rest is copied from go1.24.1");
        AssertWhole();
    }

    [Fact]
    public void A_lock_checks_it_and_one_with_no_h1_gets_the_archive()
    {
        Run("goshim pin 1.24.2 && goshim lock").Ok();
        Run("GOSUMDB=off GOSHIM_LOCKED=on go version")
            .Ok()
            .Says("the rest is copied from", $"verified by {Work}/go-toolchain.lock");
        Run("goshim uninstall 1.24.2 && sed -i /h1/d go-toolchain.lock && go version")
            .Ok()
            .Never("the rest is copied from");
    }

    [Fact]
    public void A_kill_leaves_nothing_installed_and_a_crowd_then_assembles_it_once()
    {
        using var hold = new ManualResetEventSlim();
        var asked = 0;
        Site.OnArchives(reply =>
            Interlocked.Increment(ref asked) > 3 ? reply with { StopAfter = 40, Hold = hold } : reply
        );
        var killed = Start($"exec {Install}");
        Running.Until(() => Volatile.Read(ref asked) > 3, "the ranges");
        killed.Signal(Core.Files.Libc.Kill).Wait();
        Assert.DoesNotContain("go1.24.2", Toolchains);

        Site.Fault = null;
        var crowd = Enumerable
            .Range(0, 8)
            .Select(_ => Start("go +1.24.2 version"))
            .ToList()
            .ConvertAll(running => running.Wait().Ok());
        Assert.Single(crowd, result => result.Err.Contains("the rest is copied from"));
        AssertWhole();
    }

    private void AssertWhole()
    {
        var root = $"{Home}/toolchains/go1.24.2";
        Assert.Equal(files.Count, Directory.GetFiles(root, "*", SearchOption.AllDirectories).Length);
        Assert.All(files, file => Assert.Equal(file.Value, File.ReadAllBytes($"{root}/{file.Key}")));
        Run("goshim verify 1.24.2 && go +1.24.2 version").Ok();
        Assert.Equal(["go1.24.1", "go1.24.2"], Toolchains);
    }
}
