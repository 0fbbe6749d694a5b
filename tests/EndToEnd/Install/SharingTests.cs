namespace GoShim.Tests.Install;

/// <summary>Three toolchains with a megabyte of equal files. The homes are on a file system without clones, unless a test mounts one.</summary>
[Trait("Runs", "Once")]
public sealed class SharingTests : Sandbox
{
    private const string Shared = "src/fmt/print.go";
    private const int Bulk = 1_000_000;
    private static readonly string[] Releases = ["go1.22.0", "go1.22.3", "go1.23.5"];

    public SharingTests()
    {
        foreach (var name in Releases)
        {
            var files = FakeGo.Files(name, Bulk);
            files["go.env"] = [.. "GOTOOLCHAIN=auto\n"u8];
            files["api/large.txt"] = Encoding.UTF8.GetBytes(new string('x', 3_000_000));
            Site.Publish(name, files);
        }
        var canClone = Run("echo a >a && cp --reflink=always a b; status=$?; rm -f a b; exit $status").ExitCode == 0;
        Assert.SkipWhen(canClone, "needs a temporary folder without clones");
    }

    [Theory]
    [InlineData("goshim install 1.22.0 && goshim install 1.22.3")]
    [InlineData("goshim install 1.22.0 1.22.3")]
    [InlineData("goshim install 1.22.0 && GOSHIM_SOURCES=goproxy go +1.22.3 version")]
    [InlineData("goshim install 1.22.0 && goshim install --archive new.tgz --sha256 $(sha256sum <new.tgz | cut -c-64)")]
    [InlineData("GOSHIM_SHARE_FILES=off goshim install 1.22.0 1.22.3 && goshim gc")]
    public void Equal_files_are_one_file_however_the_toolchains_came(string script)
    {
        (Env["GOPROXY"], Env["GOSUMDB"]) = ($"{Site.Url}/proxy", Site.SumDb.Key);
        Write("new.tgz", Site.Archive("go1.22.3"));
        Run(script).Ok();

        Assert.All([Shared, "api/large.txt", "pkg/tool/compile"], name => Assert.Equal(2, Links("go1.22.3", name)));
        Assert.All(["bin/go", "VERSION", "go.env"], name => Assert.Equal(1, Links("go1.22.3", name)));
        Assert.Equal("644\n755", Run($"cd {RootOf("go1.22.3")} && stat -c %a {Shared} pkg/tool/compile").Line);
        Assert.Equal(["go1.22.0", "go1.22.3"], Toolchains);
        Run("goshim verify").Ok();
    }

    [Fact]
    public void Side_by_side_a_slow_install_shares_with_one_that_has_finished_meanwhile()
    {
        using var slowOneAsked = new ManualResetEventSlim();
        Site.Fault = (request, reply) =>
        {
            if (request.Path.EndsWith(FakeSite.FileName("go1.22.0"), StringComparison.Ordinal))
                slowOneAsked.Wait(TimeSpan.FromMinutes(1));
            if (request.Path.EndsWith(FakeSite.FileName("go1.22.3"), StringComparison.Ordinal))
            {
                slowOneAsked.Set();
                Running.Until(() => Toolchains.Contains("go1.22.0"), "the quick install");
            }
            return reply;
        };
        Run("goshim install 1.22.0 1.22.3 && goshim gc").Ok().Never("shared");
        Assert.All([Shared, "api/large.txt"], name => Assert.Equal(2, Links("go1.22.3", name)));
    }

    [Fact]
    public void Side_by_side_an_archive_that_is_refused_leaves_the_others_whole_and_shared()
    {
        var forged = FakeGo.Files("go1.22.3", Bulk);
        forged[Shared] = [.. "package bad\n"u8];
        Site.Files[$"/dl/{FakeSite.FileName("go1.22.3")}"] = FakeGo.TarGz(forged);

        Run($"goshim install {string.Join(' ', Releases)}").Exits(1).Says("go1.22.3");
        Assert.Equal(["go1.22.0", "go1.23.5"], Toolchains);
        Run("goshim verify && goshim gc").Ok().Never("shared");
        Assert.All([Shared, "src/bulk/0/0.bin"], name => Assert.Equal(2, Links("go1.23.5", name)));
    }

    [Fact]
    public void Files_that_have_swapped_their_contents_are_not_taken_for_each_other()
    {
        foreach (var (name, first, second) in new[] { ("go1.22.0", "one", "two"), ("go1.22.3", "two", "one") })
        {
            var files = FakeGo.Files(name);
            (files["src/a"], files["src/b"]) = (Encoding.UTF8.GetBytes(first), Encoding.UTF8.GetBytes(second));
            Site.Publish(name, files);
        }
        Run("goshim install 1.22.0 && goshim install 1.22.3 && goshim gc && goshim verify").Ok();
        Assert.Equal("onetwotwoone", Run($"cat {Home}/toolchains/*/src/[ab]").Line);
    }

    [Theory]
    [InlineData("rm LIST")]
    [InlineData("echo 'not a list of any hashes' >LIST")]
    public void A_toolchain_whose_list_of_hashes_is_lost_does_not_stop_the_next(string damage)
    {
        Run($"goshim install 1.22.0 && {damage.Replace("LIST", $"{Home}/receipts/go1.22.0.sha256")}").Ok();
        Run("goshim install 1.22.3 && goshim gc && goshim verify 1.22.3").Ok();
        Assert.Equal(1, Links("go1.22.3", Shared));
    }

    [Fact]
    public void The_setting_turns_it_off_for_gc_too()
    {
        Run("goshim config set share-files off && goshim install 1.22.0 && goshim install 1.22.3 && goshim gc").Ok();
        Assert.Equal("", Run($"find {Home}/toolchains -type f -links +1").Line);
    }

    [Theory]
    [InlineData("echo 'package fmx' >FILE")]
    [InlineData("echo more >>FILE")]
    [InlineData("chmod 666 FILE")]
    [InlineData("rm FILE")]
    [InlineData("mv FILE elsewhere && ln -s $PWD/elsewhere FILE")]
    [InlineData("rm FILE && mkfifo FILE")]
    public void A_changed_file_spreads_neither_to_an_install_nor_by_gc(string change)
    {
        Run("goshim install 1.22.3 && GOSHIM_SHARE_FILES=off goshim install 1.22.0").Ok();
        Run(change.Replace("FILE", $"{RootOf("go1.22.3")}/{Shared}")).Ok();
        Run($"printf y | dd of={RootOf("go1.22.3")}/api/large.txt seek=2999999 bs=1 conv=notrunc").Ok();

        Run("goshim install 1.23.5 && goshim gc && goshim verify 1.22.0 1.23.5").Ok();
        Assert.Equal("644 regular file", Run($"stat -c '%a %F' {RootOf("go1.23.5")}/{Shared}").Line);
        Assert.Equal(2, Links("go1.23.5", Shared));
        Assert.Equal(3, Links("go1.23.5", "src/bulk/0/0.bin"));
    }

    [Fact]
    public void Each_toolchain_has_the_modes_of_its_own_umask()
    {
        Run("goshim install 1.22.0 && umask 077 && goshim install 1.22.3 && goshim gc").Ok();
        Assert.Equal("644\n600", Run($"stat -c %a {Home}/toolchains/*/{Shared}").Line);
    }

    [Fact]
    public void Repair_mends_every_toolchain_that_one_edit_touched_and_no_other()
    {
        Run($"goshim install {string.Join(' ', Releases)} 1.21.0").Ok();
        Run($"echo edited >{RootOf("go1.22.0")}/src/bulk/0/0.bin").Ok();
        Run("goshim verify 1.23.5").Exits(1);

        Run("goshim verify --repair 1.22.0").Ok().Prints(Releases).Never("go1.21.0");
        Run("goshim verify").Ok();
        Assert.Equal(3, Links("go1.23.5", "src/bulk/0/0.bin"));
    }

    [Fact]
    public void Repair_leaves_alone_what_was_changed_in_another_toolchains_own_copy()
    {
        Run($"goshim install 1.22.0 1.22.3 && cd {Home}/toolchains && echo A=1 | tee -a */go.env").Ok();
        Run("goshim verify --repair 1.22.0").Ok().Never("go1.22.3");
        Assert.EndsWith("A=1\n", Read($"{RootOf("go1.22.3")}/go.env"));
    }

    [Fact]
    public void Repair_says_what_to_do_when_a_toolchains_archive_is_gone()
    {
        Write("new.tgz", Site.Archive("go1.22.3"));
        Run("goshim install --archive new.tgz --sha256 $(sha256sum <new.tgz | cut -c-64) && rm new.tgz").Ok();
        Run($"echo >>{RootOf("go1.22.3")}/{Shared} && goshim verify --repair").Exits(1).Says("put it back");
    }

    [Fact]
    public void A_copy_that_loses_the_links_is_measured_afresh()
    {
        long Frees() => (long)Run("goshim list --json").Json[0]["frees"];
        Run("goshim install 1.22.0 1.22.3").Ok();
        Assert.InRange(Frees(), 1, 1000);
        Run($"mv {Home} before && cp -a --no-preserve=links before {Home}").Ok();
        Assert.InRange(Frees(), 4_000_000, 4_010_000);
    }

    [Fact]
    public void List_and_gc_tell_what_a_removal_frees()
    {
        long OnDisk() =>
            Run($"find {Home}/toolchains -type f -printf '%i %s\\n'")
                .Lines.Distinct()
                .Sum(line => long.Parse(line.Split(' ')[1]));
        Run("goshim default 1.21.0 && goshim install 1.21.0 1.22.0 1.22.3").Ok();
        var listed = Run("goshim list --json").Json.AsArray().Single(item => (string)item["name"] == "go1.22.3");
        Assert.InRange((long)listed["size"], 4_000_000, 4_010_000);

        var before = OnDisk();
        Run("goshim uninstall 1.22.3").Ok();
        Assert.Equal(before - OnDisk(), (long)listed["frees"]);

        Run("goshim install 1.23.5").Ok();
        before = OnDisk();
        var removed = Run("goshim gc --unused-for 0 --json").Json.AsArray();
        Assert.Equal(2, removed.Count);
        Assert.Equal(before - OnDisk(), removed.Sum(item => (long)item["frees"]));
    }

    [Fact]
    public void A_home_saved_and_restored_with_tar_is_whole_and_still_shared()
    {
        Run($"goshim install 1.22.0 1.22.3 && tar cf cache.tar -C {Home} . && rm -rf {Home}").Ok();
        Run($"mkdir {Home} && tar xf cache.tar -C {Home} && goshim verify").Ok();
        Assert.Equal(2, Links("go1.22.3", Shared));
        Run("goshim uninstall 1.22.0 && goshim verify").Ok().Prints("go1.22.3: ok");
    }

    [Fact]
    public void A_kill_at_any_moment_harms_no_other_toolchain()
    {
        Run("goshim default 1.22.0 && goshim install 1.22.0").Ok();
        (string Before, string Killed)[] cases =
        [
            ("goshim uninstall 1.22.3", "install 1.22.3"),
            ("true", "uninstall 1.22.3"),
            ("goshim uninstall 1.22.3; GOSHIM_SHARE_FILES=off goshim install 1.22.3", "gc"),
        ];
        var (random, caught) = (new Random(16), 0);
        for (var round = 0; round < 36; round++)
        {
            Run($"goshim install 1.22.3 && {cases[round % 3].Before}").Ok();
            var running = Start($"exec goshim {cases[round % 3].Killed}");
            SpinWait.SpinUntil(() => running.HasExited || Toolchains.Any(name => name[0] == '.'));
            Thread.Sleep(random.Next(8));
            caught += running.Signal(9).Wait().ExitCode == 137 ? 1 : 0;
            Run("goshim verify").Ok().Prints("go1.22.0: ok");
        }
        Assert.NotEqual(0, caught);
    }

    [Fact]
    public void A_crowd_that_installs_removes_and_shares_leaves_every_toolchain_whole()
    {
        string[] work =
        [
            .. Releases.Select(name => $"goshim install {name} && goshim uninstall {name} && goshim install {name}"),
            "goshim gc",
        ];
        var crowd = work.Select(line => Start($"for n in 1 2 3 4; do {line} || exit; done")).ToList();
        Assert.All(crowd, running => running.Wait().Ok());
        Run("goshim verify").Ok().Prints([.. Releases.Select(name => $"{name}: ok")]);
        Assert.Equal(Releases, Toolchains);
    }

    [Fact]
    public void Where_there_are_clones_an_edit_stays_in_its_toolchain()
    {
        var mount = MountOfXfs();
        var free = $"sync -f {Home} && df -k --output=avail {Home} | tail -n 1";
        var lines = RunWithOwnMounts(
                $"""
                {mount} && goshim install 1.22.0 >&2 && {free}
                goshim install 1.22.3 >&2 && {free}
                GOSHIM_SHARE_FILES=off goshim install 1.23.5 >&2 && goshim gc >&2
                find {Home}/toolchains -type f -links +1
                goshim list --json >list
                echo edited >{RootOf("go1.22.0")}/{Shared} && goshim verify 1.22.3 1.23.5 >&2
                """
            )
            .Ok()
            .Says("shared 4.0 MB of files")
            .Lines;
        Assert.Equal(2, lines.Length);
        Assert.InRange(long.Parse(lines[0]) - long.Parse(lines[1]), long.MinValue, 1000);
        Assert.All(Run("cat list").Json.AsArray(), item => Assert.InRange((long)item["frees"], 1, 1000));
    }

    [Fact]
    public void Where_there_are_clones_gc_shares_what_is_not_shared_and_nothing_twice()
    {
        var mount = MountOfXfs();
        var used = $"sync -f {Home} && sleep 1 && df -k --output=used {Home} | tail -n 1";
        var lines = RunWithOwnMounts(
                $"""
                {mount} && goshim install 1.21.0 >&2 && {used}
                goshim install 1.22.3 1.23.5 >&2 && {used}
                goshim install 1.22.0 >&2 && goshim gc
                """
            )
            .Ok()
            .Never("shared")
            .Lines;
        Assert.InRange(long.Parse(lines[1]) - long.Parse(lines[0]), 3500, 6000);

        RunWithOwnMounts(
                $"""
                {mount} && tar cf cache.tar -C {Home} . && rm -rf {Home}/* && tar xf cache.tar -C {Home}
                goshim list --json >list && goshim gc
                """
            )
            .Ok()
            .Says("shared 8.0 MB");
        Assert.InRange((long)Run("cat list").Json[0]["frees"], 4_000_000, 4_010_000);
    }

    /// <returns>The command that mounts it on the home.</returns>
    private string MountOfXfs()
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess && Exists("/dev/loop-control"), "needs loop devices");
        Run($"truncate -s 320M disk && {Needs.Program("mkfs.xfs")} -q disk && mkdir -p {Home}").Ok();
        var mount = $"mount -o loop disk {Home}";
        Assert.SkipUnless(RunWithOwnMounts(mount).ExitCode == 0, "needs XFS");
        return mount;
    }

    private string RootOf(string release) => $"{Home}/toolchains/{release}";

    private int Links(string release, string name) => int.Parse(Run($"stat -c %h {RootOf(release)}/{name}").Line);
}
