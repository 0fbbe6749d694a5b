namespace GoShim.Tests.Selection;

/// <summary>Every command names, locks and releases the Go that a launch runs, and only a launch has a fallback.</summary>
public sealed class AgreementTests : Sandbox
{
    [Fact]
    public void GOTOOLCHAIN_with_auto_does_not_get_past_a_lock()
    {
        WriteModule("1.22.3");
        Run("goshim lock").Ok();
        Env["GOTOOLCHAIN"] = "go1.23.5+auto";
        const string Conflict = "holds go1.22.12, but GOTOOLCHAIN requires at least 1.23.5";
        Run("go version").Ok().Prints("go1.23.5").Says(Conflict, "ignoring it");

        Env["GOSHIM_LOCKED"] = "on";
        Run("go version").Fails(Conflict, "unset GOTOOLCHAIN");
        Run("go env -w GOPROXY=off").Ok().Says("for this command");
        Run("goshim doctor").Exits(1).Prints(Conflict);
        Run("goshim lock --check && goshim lock").Ok().Prints("locked go1.22.12");
    }

    [Fact]
    public void A_lock_that_satisfies_GOTOOLCHAIN_with_auto_applies()
    {
        WriteModule("1.20");
        Run("goshim lock").Ok().Prints("locked go1.23.5");
        Assert.Equal("go1.23.5", Reaches("GOTOOLCHAIN=go1.22.12+auto go version"));
        Run("GOSHIM_DEFAULT=1.22.12 go run example.com/tool@v1.0.0").Ok().Prints("go1.23.5 args");
    }

    [Fact]
    public void A_fallback_is_never_locked()
    {
        Run("goshim install 1.22.12").Ok();
        WriteModule("1.19");
        Env["GOSHIM_DEFAULT"] = "1.99";
        Run("go version").Ok().Says("using go1.22.12");
        Run("goshim lock").Fails("go1.99 is not among the Go releases");
        Assert.False(Exists("go-toolchain.lock"));
    }

    [Fact]
    public void A_lock_checks_only_its_own_release()
    {
        Run("goshim pin 1.23.5 && goshim lock && goshim install 1.22.12").Ok();
        Write("project/.git/HEAD", "");
        Folder = PathOf("project");
        WriteModule("1.22.0");
        Run("GOSHIM_OFFLINE=on go get").Silent().Prints("go1.22.12 args=[get]");
    }

    [Theory]
    [InlineData("GOSHIM_OFFLINE=on")]
    [InlineData("")]
    public void Without_a_network_go_why_and_which_name_the_same_fallback(string setting)
    {
        Run("goshim install 1.23.5").Ok();
        WriteModule("1.22.3");
        Site.Fault = (_, _) => new(403);
        const string Reason = "using go1.23.5, because 1.22 is not available";
        Run($"{setting} go version").Ok().Prints("go1.23.5").Says(Reason);
        var why = Run($"{setting} goshim why").Ok().Prints(Reason);
        Assert.Equal("go1.23.5", why.Lines[0]);
        Run($"{setting} goshim which").Ok().Prints("/go1.23.5/bin/go");
    }

    [Fact]
    public void Offline_list_and_doctor_name_the_fallback_too()
    {
        Run($"goshim install 1.23.5 && rm -r {Home}/cache").Ok();
        WriteModule("1.22.0");
        Env["GOSHIM_OFFLINE"] = "on";
        Assert.True((bool)Assert.Single(Run("goshim list --json").Silent().Json.AsArray())["current"]);
        Run("goshim doctor").Prints("using go1.23.5, because 1.22 is not available");
    }

    [Fact]
    public void The_first_why_on_a_new_home_names_the_Go_that_runs()
    {
        Run("goshim install 1.24rc1").Ok();
        WriteModule("1.23.0");
        Env["GOSHIM_DEFAULT"] = "oldstable";
        Site.OnArchives(_ => new(403));
        Assert.Equal("go1.24rc1", Run("goshim why -- get -u").Ok().Lines[0]);
        Run("go get -u").Ok().Prints("go1.24rc1");
    }

    [Fact]
    public void If_no_source_lists_the_series_the_release_on_the_go_line_is_tried()
    {
        (Env["GOSHIM_SOURCES"], Env["GOPROXY"], Env["GOSUMDB"]) = ("goproxy", $"{Site.Url}/proxy", Site.SumDb.Key);
        Site.Fault = (request, reply) => request.Path.EndsWith("/list", StringComparison.Ordinal) ? new(404) : reply;
        WriteModule("1.22.3");
        Run("goshim why").Ok().Prints("go1.22.3 (not installed)");
        Run("go version").Ok().Prints("go1.22.3").Never("newest patch");
        Run("go version").Silent();
    }

    [Fact]
    public void That_release_is_tried_even_after_the_origin_was_slow_to_fail()
    {
        Run($"goshim install 1.23.5 && rm -r {Home}/cache").Ok();
        (Env["GOSHIM_SOURCES"], Env["GOPROXY"]) = ("goproxy,origin", $"{Site.Url}/proxy");
        Env["GOSUMDB"] = Site.SumDb.Key;
        Site.Fault = (request, reply) =>
        {
            var isForOrigin = request.Path.StartsWith("/dl/", StringComparison.Ordinal);
            Thread.Sleep(isForOrigin ? 1600 : 0);
            return isForOrigin ? new(403)
                : request.Path.EndsWith("/list", StringComparison.Ordinal) ? new(404)
                : reply;
        };
        WriteModule("1.22.3");
        Run("go version").Ok().Prints("go1.22.3");
        Assert.True(Exists($"{Home}/cache/{Core.Configuration.Home.OutageMark}"));
    }

    [Fact]
    public void Why_lists_the_fallback_of_a_Go_that_is_still_to_be_downloaded()
    {
        Run("goshim install 1.23.5").Ok();
        WriteModule("1.22.3");
        Run("goshim why").Silent().Prints("go1.22.12 (not installed)", "go1.23.5, if that cannot be installed");
        Run("GOSHIM_AUTO_INSTALL=off goshim why").Silent().Never("fallback");
        Assert.Equal("go1.23.5", (string)Assert.Single(Run("goshim why --json").Json["fallbacks"].AsArray()));
        Assert.Equal(["go1.23.5"], Toolchains);
    }

    [Fact]
    public void Why_names_the_Go_that_repairs_a_go_line()
    {
        Run("goshim install stable").Ok();
        WriteModule("1.99");
        Assert.Equal("go1.23.5", Run("goshim why -- mod edit -go=1.22").Ok().Lines[0]);
        Run("GOSHIM_LOCKED=on go mod edit -go=1.22").Fails("there is no go-toolchain.lock", "`go +stable mod edit`");
        Run("GOSHIM_LOCKED=on go work init").Ok().Says("for this command");
        Write("go-toolchain.lock", "<<<<<<< HEAD\n");
        Run("go mod edit -go=1.22").Ok().Says("for this command");
    }

    [Fact]
    public void A_fallback_for_the_default_is_no_prerelease_and_not_below_oldest()
    {
        Run("goshim install 1.19.8").Ok();
        Env["GOSHIM_DEFAULT"] = "1.99";
        Run("GOSHIM_OLDEST=1.22 go version").Fails("go1.99 is not among the Go releases");
        Run("goshim install 1.24rc1 1.22.3").Ok();
        Assert.Equal("go1.22.3", Reaches());
    }

    [Fact]
    public void A_home_that_cannot_be_written_has_a_fallback()
    {
        Run($"goshim install 1.23.5 && chmod -R a-w {User}").Ok();
        WriteModule("1.22.0");
        Run($"{Unprivileged}go version").Ok().Prints("go1.23.5").Says("using go1.23.5, because 1.22 is not available");
        Run($"{Unprivileged}goshim which").Ok().Prints("/go1.23.5/bin/go");
        Run($"chmod -R u+w {User}").Ok();
    }

    [Theory]
    [InlineData("1.22.3")]
    [InlineData("1.19")]
    public void A_web_filters_page_has_a_fallback_and_a_wrong_hash_has_none(string goLine)
    {
        Run("goshim install 1.23.0").Ok();
        WriteModule(goLine);
        Site.OnArchives(_ => Reply.Of("<html>Blocked</html>", "text/html"));
        Run("go version").Ok().Prints("go1.23.0").Says("warning: ", "it is a web page", "using go1.23.0");
        Site.OnArchives(reply => reply with { Body = [.. reply.Body[..^1], (byte)~reply.Body[^1]] });
        Run("go version").Fails("failed its checksum");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_pin_of_latest_moves_when_go_mod_needs_a_newer_Go(bool isNewerInstalled)
    {
        Write("mise.toml", "[tools]\ngo = 'latest'\n");
        Assert.Equal("go1.23.5", Reaches());
        Site.Publish("go1.24.2");
        Run($"rm -r {Home}/cache").Ok();
        if (isNewerInstalled)
            Run("goshim install 1.24.2").Ok();
        WriteModule("1.24.1");
        Assert.Equal("go1.24.2", Reaches());
        Site.Server.Requests.Clear();
        Run("go version").Silent().Prints("go1.24.2");
        Assert.Empty(Site.Server.Requests);
        Assert.Equal("go1.23.5", Reaches("cd / && go version"));
    }

    [Fact]
    public void A_pin_above_the_project_is_not_replaced_by_a_go_lines_fallback()
    {
        Run("goshim install 1.21.13").Ok();
        Write(".go-version", "1.23.5");
        Write("project/.git/HEAD", "");
        Folder = PathOf("project");
        WriteModule("1.20");
        Run("GOSHIM_OFFLINE=on go version").Fails("cannot get go1.23.5");
    }

    [Fact]
    public void The_defaults_fallback_satisfies_the_go_line_unless_the_command_does_not_read_it()
    {
        Run("goshim install 1.21.13").Ok();
        WriteModule("1.23.5\ntoolchain default");
        Env["GOSHIM_OFFLINE"] = "on";
        Run("go build").Fails("cannot get go1.23.5");
        Run("go env -w GOPROXY=off").Ok().Prints("go1.21.13").Says("for this command");
    }

    [Fact]
    public void A_path_with_the_word_space_in_it_is_not_taken_for_a_full_disk()
    {
        Env["GOSHIM_HOME"] = PathOf("workspaces/home");
        Directory.CreateDirectory($"{Home}/locks/go1.22.3.lock");
        Run("goshim install 1.22.3").Fails("cannot open", "workspaces").Never("disk space");
    }

    private void WriteModule(string goLine) => Write("go.mod", $"module m\n\ngo {goLine}\n");
}
