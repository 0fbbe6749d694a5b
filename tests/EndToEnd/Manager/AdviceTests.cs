namespace GoShim.Tests.Manager;

/// <summary>A newer patch, or the end of support, is told wherever a user looks.</summary>
public sealed class AdviceTests : Sandbox
{
    private const string Fact = "go1.23.5 has fixes that go1.23.1 lacks";

    public AdviceTests()
    {
        Site.Publish("go1.23.1");
        Write("go.mod", "module m\ngo 1.23.1\n");
        Run("goshim install 1.23.1").Ok();
    }

    [Fact]
    public void List_and_why_say_it_offline_and_the_command_that_they_name_moves_it()
    {
        Site.Server.Requests.Clear();
        Run("goshim list").Silent().Prints("go1.23.5 is newer");
        Run("goshim why").Silent().Prints(Fact);
        var why = Run("goshim why --json").Json;
        Assert.Equal(("go1.23.5", false), ((string)why["newer_patch"], (bool)why["unsupported"]));
        Assert.Equal("go1.23.5", (string)Run("goshim list --json").Json[0]["newer_patch"]);
        Assert.Empty(Site.Server.Requests);

        Run((string)why["move_with"]).Ok();
        Assert.Equal("go1.23.5", Reaches());
        Run("goshim why").Never("outdated");
    }

    [Theory]
    [InlineData("go.mod", "module m\ngo 1.21.0\ntoolchain go1.21.13\n", "module m\ngo 1.21.0\ntoolchain go1.23.5\n")]
    [InlineData(".tool-versions", "golang 1.21.13\n", "golang 1.23.5\n")]
    public void The_advice_to_leave_a_series_moves_the_file_that_names_it(string file, string before, string after)
    {
        Write("go.mod", "module m\ngo 1.21.0\n");
        Write(file, before);
        Run((string)Run("goshim why --json").Json["move_with"]).Silent();
        Assert.Equal(after, Read(file));
        Assert.False(Exists("go-toolchain.toml"));
    }

    [Fact]
    public void No_advice_names_a_command_that_would_update_nothing_or_remove_a_Go_in_use()
    {
        Run("GOSHIM_TOOLCHAIN=1.21 goshim why").Prints("GOSHIM_TOOLCHAIN selects it, so change that").Never("go +");
        Run("goshim install 1.21 && goshim list")
            .Prints("`goshim gc` removes it once no project uses it")
            .Never("uninstall");
    }

    [Fact]
    public void Advice_keeps_Microsofts_build()
    {
        Write(".go-version", "microsoft-1.21.13-1");
        Write("go.mod", "module m\ngo 1.21\n");
        Assert.Equal("goshim pin microsoft-1.23", (string)Run("goshim why --json").Ok().Json["move_with"]);
    }

    [Fact]
    public void Init_lock_and_doctor_say_it_and_fail_no_more_than_before()
    {
        UseHomeOnPath();
        Run("goshim init").Ok().Says(Fact, "`goshim upgrade`");
        Assert.Equal("go1.23.5", (string)Run("goshim lock --json").Ok().Says(Fact).Json[0]["newer_patch"]);
        Run("goshim lock --check").Ok().Says(Fact);
        Run("goshim doctor").Ok().Prints(Fact);
        Write("go.mod", "module m\ngo 1.21\n");
        Run("goshim pin 1.21 && goshim why")
            .Ok()
            .Prints("Go 1.21 no longer gets security fixes; to update, run `goshim pin stable`");
    }

    [Theory]
    [InlineData("go.mod", "go 1.22\ntoolchain go1.23.1", "`goshim upgrade --pin`")]
    [InlineData(".go-version", "1.23.1", "`goshim upgrade --pin`")]
    [InlineData("go.mod", "go 1.21.13", "no longer gets security fixes")]
    public void Upgrade_says_what_it_left_behind(string file, string text, string advice)
    {
        Write(file, text);
        Run("goshim upgrade --dry-run").Ok().Says($"left {Work}/{file}:", advice);
        Run("goshim upgrade >&2 && goshim upgrade").Ok().Says($"left {Work}/{file}:", advice).Never("up to date");
        Assert.NotNull(Run("goshim upgrade --json").Json[0]["left_behind"]);
        Assert.Equal(text, Read(file));
    }

    [Fact]
    public void A_person_is_reminded_once_a_week_and_an_editor_does_not_use_that_up()
    {
        Run("go version && go version").Silent();
        AtTerminal("CI=true go version").Never(Fact);
        AtTerminal("GOSHIM_REMINDERS=off go version").Never(Fact);
        AtTerminal("go +1.23.1 version").Never(Fact);
        Run("go version && go version").Silent();
        Site.Server.Requests.Clear();
        Assert.Equal(2, AtTerminal("go version").Prints(Fact).Lines.Length);
        AtTerminal("go version; go version").Never(Fact);

        Run($"touch -d '8 days ago' {Home}/cache/reminded-* {Home}/used/* && go version").Silent();
        AtTerminal("go version").Prints(Fact);
        Assert.Empty(Site.Server.Requests);
        Run($"rm {Home}/cache/reminded-* && goshim lock").Ok();
        AtTerminal("go version").Never(Fact);
    }

    [Fact]
    public void News_reaches_a_warm_launch_and_so_does_the_lack_of_it()
    {
        Write("go.mod", "module m\ngo 1.23.5\n");
        Run("goshim install").Ok();
        AtTerminal("go version; go version").Never("goshim:");
        Site.Publish("go1.23.6");
        Run("goshim upgrade --dry-run").Ok();
        AtTerminal("go version").Prints("go1.23.6 has fixes");

        Write("go.mod", "module m\ngo 1.23.6\n");
        Run($"goshim upgrade && touch -d '36 days ago' {Home}/cache/known-1").Ok();
        AtTerminal("go version").Prints("has not been checked for newer patches in 36 days");
    }

    private Result AtTerminal(string command) =>
        Run($"{Needs.Program("script")} -qec {Quote(command)} /dev/null </dev/null").Ok();
}
