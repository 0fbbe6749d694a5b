namespace GoShim.Tests.Install;

public sealed class SideBySideTests : Sandbox
{
    [Fact]
    public void A_go_that_another_process_still_has_open_for_writing_is_waited_for()
    {
        Run("goshim install 1.22.3").Ok();
        // The holder lets go only once the trace shows that goshim is starting that go.
        var script = $"""
            exec 3>>{Home}/toolchains/go1.22.3/bin/go
            GOSHIM_LOG=debug GOSHIM_LOG_FILE=trace goshim install 1.22.3 3>&- &
            until grep -qs ' start ' trace; do sleep 0.01; done
            sleep 0.1
            exec 3>&-
            wait $!
            """;
        Run(script).Ok();
    }

    [Fact]
    public void Three_downloads_run_at_once_and_are_reported_in_the_order_asked()
    {
        // No answer is sent until all three have been asked for.
        using var arrived = new CountdownEvent(3);
        Site.OnArchives(reply => arrived.Signal() || arrived.Wait(TimeSpan.FromMinutes(1)) ? reply : new(404));
        var installed = Run("goshim install 1.23 1.21 1.22 1.22.12 --json").Ok().Json.AsArray();
        Assert.Equal(["go1.23.5", "go1.21.13", "go1.22.12"], installed.Select(item => (string)item["name"]));
        Assert.Equal(3, Site.Downloads);
    }

    [Fact]
    public void So_do_those_of_a_repositorys_modules()
    {
        string[] lines = ["1.21", "1.22", "1.22.12", "1.23"];
        Array.ForEach(lines, line => Write($"m{line}/go.mod", $"module m\ngo {line}\n"));
        using var arrived = new CountdownEvent(3);
        Site.OnArchives(reply => arrived.Signal() || arrived.Wait(TimeSpan.FromMinutes(1)) ? reply : new(404));
        Assert.Equal(3, Run("mkdir .git && goshim install --all").Ok().Lines.Length);
        Assert.Equal(3, Site.Downloads);
    }

    [Fact]
    public void One_that_fails_does_not_stop_the_others()
    {
        Site.Files[$"/dl/{FakeSite.FileName("go1.22.12")}"] = Site.Archive("go1.22.3");
        Run("goshim install 1.21 1.22 1.23 1.99").Exits(1).Says("go1.22.12", "1.99").Prints("go1.21.13", "go1.23.5");
        Assert.Equal(["go1.21.13", "go1.23.5"], Toolchains);
    }

    [Fact]
    public void A_terminal_shows_a_line_for_each_and_a_signal_ends_them_all()
    {
        string[] releases = ["go1.21.13", "go1.22.12", "go1.23.5"];
        Array.ForEach(releases, name => Site.Publish(name, FakeGo.Files(name, bulk: 1_000_000)));
        Site.OnArchives(reply => reply with { StopAfter = 400_000, Hold = new() });
        var tmux = $"{Needs.Program("tmux")} -S {Root}/socket";
        int Bars() => Run($"{tmux} capture-pane -p").Lines.Count(line => line.Contains(" left"));

        Run($"{tmux} new-session -d -x 80 -y 24 'trap : INT; goshim install 1.21 1.22 1.23; echo $? >status; cat'")
            .Ok();
        try
        {
            Running.Until(() => Bars() == 3, "three bars");
            Run($"{tmux} send-keys C-c").Ok();
            Running.Until(() => Exists("status") && Read("status") != "", "the install to end");
            Assert.Equal("130\n", Read("status"));
            Assert.Empty(Toolchains);
        }
        finally
        {
            Run($"{tmux} kill-server");
        }
    }
}
