namespace GoShim.Tests.Install;

public sealed class NetworkFaultTests : Sandbox
{
    private const string Name = "go1.22.12",
        Install = "go +1.22.12 version";

    public NetworkFaultTests() => Site.Publish(Name, FakeGo.Files(Name, 1_000_000));

    private string[] Ranges =>
        [.. Site.Server.Requests.Where(request => request.IsArchive).Select(request => request["Range"])];

    private string Partial =>
        Directory.Exists($"{Home}/downloads") ? Directory.GetFiles($"{Home}/downloads").SingleOrDefault() : null;

    [Fact]
    public void A_busy_server_is_tried_again_after_the_time_that_it_asks_for()
    {
        Site.OnArchives(reply =>
            Site.Downloads switch
            {
                1 => new(503),
                2 => new(429, Headers: "Retry-After: 2\r\n"),
                _ => reply,
            }
        );
        Run(Install).Ok().Says("the server is busy (HTTP 429)", "again in 2s");
        Assert.Equal(3, Site.Downloads);
    }

    [Fact]
    public void Retries_end()
    {
        Site.OnArchives(_ => new(503, Headers: "Retry-After: 3600\r\n"));
        Run(Install).Fails("HTTP 503");
        Site.OnArchives(reply => reply with { StopAfter = 0 });
        Run(Install).Fails("the connection was cut");
        Assert.Equal(1 + 4, Site.Downloads);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_cut_download_resumes_and_moves_each_byte_once(bool omitsLength)
    {
        Site.OnArchives(reply => reply with { StopAfter = 400_000, OmitsLength = omitsLength });
        Assert.Equal(Name, Reaches(Install));
        Assert.Equal([null, "bytes=400000-", "bytes=800000-"], Ranges);
        Assert.Equal(Site.Archive(Name).Length, Site.Server.ArchiveBytes);
    }

    [Fact]
    public void A_server_that_ignores_Range_starts_over()
    {
        Site.OnArchives(reply => reply with { StopAfter = Site.Downloads == 1 ? 400_000 : null, IgnoresRange = true });
        Assert.Equal(Name, Reaches(Install));
        Run("goshim verify").Ok();
    }

    [Fact]
    public void A_silent_connection_times_out_and_resumes()
    {
        Site.OnArchives(reply => Site.Downloads == 1 ? reply with { StopAfter = 400_000, Hold = new() } : reply);
        Run("GOSHIM_TIMEOUT=2 " + Install).Ok().Says("no answer for 2s");
        Assert.Equal("bytes=400000-", Ranges[1]);
    }

    [Fact]
    public void A_killed_download_resumes_in_the_next_run()
    {
        StopHalfway(signal: 9);
        Assert.Equal(Name, Reaches(Install));
        Assert.Equal([null, "bytes=400000-"], Ranges);
        Assert.Equal([Name], Toolchains);
        Assert.Null(Partial);
    }

    [Theory]
    [InlineData(400_000)]
    [InlineData(2_000_000)]
    public void A_corrupt_partial_download_is_discarded_within_the_same_run(int length)
    {
        StopHalfway(signal: 9);
        File.WriteAllBytes(Partial, new byte[length]);
        Run(Install).Ok().Says("starting over");
        Assert.Null(Ranges[^1]);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(15)]
    public void An_interrupt_cleans_up_and_goshim_dies_of_that_signal(int signal)
    {
        StopHalfway(signal, $"exec {Needs.Program("strace")} -D -o trace -e trace=none {Install}")
            .Exits(128 + signal)
            .Never("hint");
        Running.Until(() => Read("trace").Contains("+++", StringComparison.Ordinal), "the trace");
        Assert.Contains($"+++ killed by {(signal == 2 ? "SIGINT" : "SIGTERM")}", Read("trace"));
        Assert.Empty(Toolchains);
    }

    [Fact]
    public void Thirty_two_processes_share_one_download_and_the_waiters_say_why_they_wait()
    {
        using var hold = new ManualResetEventSlim();
        Site.OnArchives(reply => reply with { StopAfter = 400_000, Hold = hold });
        var all = Enumerable.Range(0, 32).Select(_ => Start(Install)).ToList();
        Running.Until(
            () =>
                all.Count(each =>
                    each.ErrSoFar.Contains(
                        $"waiting for another goshim that is working on {Name}",
                        StringComparison.Ordinal
                    )
                ) == 31,
            "31 waiters"
        );

        // Another toolchain does not wait for this one.
        Site.Fault = null;
        Assert.Equal("go1.23.5", Reaches("go +1.23.5 version"));
        hold.Set();
        Assert.All(all, each => each.Wait().Ok().Prints(Name));
        Assert.Single(Site.Server.Requests, request => request.Path.Contains(Name, StringComparison.Ordinal));
    }

    [Fact]
    [Trait("Runs", "Once")]
    public void After_a_kill_at_any_moment_the_toolchain_is_whole_or_absent_and_the_next_run_sweeps_up()
    {
        var watch = System.Diagnostics.Stopwatch.StartNew();
        Run("goshim install 1.22.12").Ok();
        var (installTime, random, caught) = (watch.Elapsed, new Random(20261220), 0);
        for (var round = 0; round < 100; round++)
        {
            var installing = round % 3 != 0;
            if (installing)
                Run("goshim uninstall 1.22.12").Ok();
            var running = Start($"exec goshim {(installing ? "install" : "uninstall")} 1.22.12");
            // From its first change on disk, so that the moments fall within the work however loaded the machine is.
            SpinWait.SpinUntil(() => running.HasExited || Toolchains.Any(name => name[0] == '.'));
            Thread.Sleep(installTime * random.NextDouble() * random.NextDouble() / (installing ? 1 : 8));
            caught += running.Signal(9).Wait().ExitCode == 137 ? 1 : 0;

            if (Toolchains.Contains(Name))
                Run("goshim verify").Ok().Prints($"{Name}: ok");
            Run("goshim install 1.22.12 && goshim verify").Ok();
            Assert.Equal([Name], Toolchains);
            Assert.Equal([$"{Name}.receipt", $"{Name}.sha256"], Names($"{Home}/receipts"));
            Assert.Null(Partial);
        }
        Assert.InRange(caught, 10, 100);
    }

    [Fact]
    public void Offline_opens_no_socket()
    {
        UseProxy();
        (Env["GOSHIM_OFFLINE"], Env["GOSHIM_SOURCES"], Env["GOSHIM_MIRROR"]) = (
            "on",
            "mirror,origin,goproxy",
            $"{Site.Url}/mirror"
        );
        foreach (
            var command in new[]
            {
                Install,
                "go +microsoft-1.23 version",
                "goshim list --remote",
                "GOSHIM_TOOLCHAIN=1.22.3 goshim audit",
            }
        )
        {
            Run($"{Needs.Program("strace")} -f -o trace -e trace=socket env {command}")
                .Fails("the `offline` setting (GOSHIM_OFFLINE) is on");
            Assert.DoesNotContain("socket(", Read("trace"));
        }
    }

    [Fact]
    public void A_network_that_never_answers_is_waited_for_once_when_another_toolchain_can_stand_in()
    {
        Run($"goshim install 1.21.0 && rm -r {Home}/cache").Ok();
        Site.Fault = (_, reply) => reply with { StopAfter = 0, Hold = new() };
        Run("GOSHIM_TIMEOUT=1 go version").Ok().Says("using go1.21.0");
        var requests = Site.Server.Requests.Count;
        Run("go version").Ok().Says("no source answered a few minutes ago");
        Assert.Equal(requests, Site.Server.Requests.Count);
        Site.Fault = null;
        Assert.Equal("go1.23.5", Reaches("goshim install stable >&2 && go version"));
    }

    [Fact]
    public void A_toolchain_in_a_lower_Docker_layer_can_be_repaired_and_removed_with_temp_on_another_device()
    {
        Run($"goshim install 1.22.12 1.23.5 && mv {Home} lower && mkdir {Home} layers").Ok();
        var mount =
            $"mount -t tmpfs none layers; mkdir layers/upper layers/work; mount -t overlay overlay -o lowerdir=lower,upperdir=layers/upper,workdir=layers/work,redirect_dir=off {Home}";
        Assert.SkipUnless(RunWithOwnMounts(mount).ExitCode == 0, "needs overlayfs");
        var result = RunWithOwnMounts(
            $"{mount}; goshim uninstall 1.22; echo >{Home}/toolchains/go1.23.5/VERSION; goshim verify --repair; goshim verify; ls -A {Home}/toolchains"
        );
        Assert.Equal(["go1.23.5: ok", "go1.23.5"], result.Ok().Lines[^2..]);
    }

    private Result StopHalfway(int signal, string command = "exec " + Install)
    {
        Site.OnArchives(reply => reply with { StopAfter = 400_000, Hold = new() });
        var running = Start(command);
        Running.Until(() => Partial is not null && new FileInfo(Partial).Length == 400_000, "the first bytes");
        Site.Fault = null;
        return running.Signal(signal).Wait();
    }
}
