using GoShim.Core.Versions;

namespace GoShim.Tests.RealGo;

/// <summary>What works with the newest plain Go works through goshim, in a module of any series.</summary>
[Trait("Runs", "Once")]
public sealed class NewFlagTests : Sandbox
{
    private readonly Testbed testbed;

    public NewFlagTests()
    {
        testbed = UseCurrentGo();
        Write("main.go", "package main\n\nfunc main() {}\n");
    }

    /// <summary>
    /// Every flag is tried in a module of Go 1.21. The later series try those that 1.21 lacks or, with
    /// GOSHIM_TEST_FULL_MATRIX, all of them.
    /// </summary>
    [Fact]
    public void No_command_or_flag_in_the_newest_Gos_help_fails_only_through_goshim()
    {
        var newest = new GoHelp(this, $"{testbed.GoRoot(testbed.Newest)}/bin/go");
        var flagsOfCommand = newest.Commands().ToDictionary(command => command, newest.FlagsOf);
        var total = flagsOfCommand.Count + flagsOfCommand.Values.Sum(flags => flags.Count);
        Assert.InRange(total, 300, 2000);

        var oldest = new GoHelp(this, $"{testbed.GoRoot("go1.21.13")}/bin/go");
        var newFlags = flagsOfCommand.ToDictionary(pair => pair.Key, pair => oldest.Refused(pair.Key, pair.Value));
        Assert.Contains("json", newFlags["build"]);
        Assert.Contains("artifacts", newFlags["test"]);

        var triesAll = Environment.GetEnvironmentVariable("GOSHIM_TEST_FULL_MATRIX") is not null;
        var series = testbed.NewestOfEachSeries.Select(GoVersion.FromToolchainName).Where(each => each.CanSwitch);
        foreach (var version in series)
        {
            WriteModule($"{version.Series}.0");
            var toTry = triesAll || version.Minor == "21" ? flagsOfCommand : newFlags;
            Assert.Empty(FailuresThroughGoshim(toTry).Select(call => $"go {call}, in a module of {version.Series}"));
        }
        TestContext.Current.TestOutputHelper.WriteLine($"{total} commands and flags");
    }

    [Fact]
    public void A_new_flag_runs_on_the_default_and_under_a_pin_one_hint_names_the_pin()
    {
        WriteModule("1.23");
        Run("go build -json -o m && go version m").Silent().Prints(testbed.Newest);
        Run("go build -o m && go version m").Silent().Prints("go1.23.5");

        Write(".go-version", "1.23\n");
        var pinned = Run("go build -json").Exits(2).Says("flag provided but not defined: -json");
        Assert.Equal(
            $"goshim: hint: {Work}/.go-version:1 pins go1.23.5, but `go build -json` needs go 1.24 or newer",
            Assert.Single(pinned.ErrLines, line => line.StartsWith("goshim", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void A_processor_option_that_the_modules_Go_refuses_stops_neither_a_build_nor_an_install()
    {
        WriteModule("1.24.0");
        Env["GORISCV64"] = "rva23u64";
        Run($"{testbed.GoRoot(testbed.NewestOf("1.24"))}/bin/go version").Exits(2).Says("invalid GORISCV64");
        Run("go build && goshim install 1.24").Silent();
    }

    [Theory]
    [InlineData("1.23.0", "asynctimerchan=0")]
    [InlineData("1.24.0", "tlskyber=1")]
    public void The_default_accepts_a_removed_godebug_setting_at_its_final_value(string goLine, string setting)
    {
        WriteModule($"{goLine}\n\ngodebug {setting}");
        Run("go build -json -o m && go version m").Silent().Prints(testbed.Newest);
    }

    [Fact]
    public void A_workspace_ignores_the_godebug_settings_of_its_members_as_Go_does()
    {
        Write("go.work", "go 1.23.0\nuse .\n");
        WriteModule("1.23.0\n\ngodebug tlsmlkem=0");
        Run("go build -o m && go version m").Silent().Prints("go1.23.5");
        Run("goshim lock && goshim lock --check").Ok().Prints("locked go1.23.5");
    }

    private IEnumerable<string> FailuresThroughGoshim(Dictionary<string, List<string>> flagsOfCommand)
    {
        var goshim = new GoHelp(this, "go");
        foreach (var (command, flags) in flagsOfCommand)
        {
            if (!goshim.Accepts(command))
                yield return command;
            foreach (var flag in goshim.Refused(command, flags))
                yield return $"{command} -{flag}";
        }
    }

    private void WriteModule(string goLine) => Write("go.mod", $"module m\n\ngo {goLine}\n");
}
