using System.Text.RegularExpressions;

namespace GoShim.Tests.Manager;

[Trait("Runs", "Once")]
public sealed partial class CommandLineTests : Sandbox
{
    private string[] Commands =>
        [.. CommandRow().Matches(Run("goshim --help").Line).Select(match => match.Groups[1].Value)];

    [Fact]
    public void The_native_build_is_one_file_of_at_most_18_MB_that_works_alone()
    {
        Assert.Equal(["goshim"], Names(Path.GetDirectoryName(NativeBinary.Path)));
        Assert.InRange(new FileInfo(NativeBinary.Path).Length, 1, 18_000_000);
        Assert.Matches(@"^goshim \d+\.\d+\.\d+", Run($"cp {NativeBinary.Path} renamed && ./renamed --version").Line);
        Assert.Matches("^[0-9a-f]{64}$", Run("./renamed release keygen").Line);
        Assert.Empty(Names(Temp));
    }

    [Fact]
    public void The_reference_page_is_the_help_of_every_command()
    {
        var page = Checkout.PathOf("docs/commands.md");
        var expected =
            File.ReadAllText(page).Split("\n## ")[0]
            + string.Concat(
                Commands.Select(name =>
                    $"\n## {name}\n\n```text\n{Run($"goshim {name} --help").Prints($"Example: goshim {name}").Line}\n```\n"
                )
            );
        if (Manual.IsToBeRewritten)
            File.WriteAllText(page, expected);
        Assert.Equal(expected, File.ReadAllText(page));
    }

    [Fact]
    public void The_settings_page_names_every_setting() =>
        Assert.All(Run("goshim config list --json").Json.AsArray(), row =>
            Assert.Contains($"| `{row["key"]}` |", File.ReadAllText(Checkout.PathOf("docs/settings.md")))
        );

    [Theory]
    [InlineData("instal", "did you mean `install`?")]
    [InlineData("use 1.22", "did you mean `pin`?")]
    [InlineData("list --jsno", "did you mean `--json`?")]
    [InlineData("tool rnu", "did you mean `run`?")]
    [InlineData("config set go_line exact", "did you mean `go-line`?")]
    [InlineData("config", "list, get, set, unset")]
    [InlineData("uninstall", "needs REQUEST...")]
    [InlineData("why not", "does not expect \"not\"")]
    [InlineData("run 1.22 go version", "usage: goshim run")]
    [InlineData("gc --unused-for", "needs a value")]
    [InlineData("gc --unused-for soon", "is not a length of time")]
    [InlineData("install 1..2", "is not a Go version")]
    [InlineData("link 1.22 /", "cannot be a link's name")]
    [InlineData("which vet", "goshim launches go and gofmt")]
    public void Wrong_usage_exits_with_2_and_says_what_to_type(string words, string advice) =>
        Run($"goshim {words}").IsMisuse(advice);

    [Fact]
    public void Every_command_that_takes_json_prints_only_JSON()
    {
        Site.Files["/vulndb/index/modules.json"] =
            """[{"path":"stdlib","vulns":[{"id":"GO-1","fixed":"1.1.0"}]}]"""u8.ToArray();
        Run("goshim install stable && goshim pin stable").Ok();
        var operands = new Dictionary<string, string>
        {
            ["mirror"] = "m stable",
            ["config get"] = "origin",
            ["info"] = "stable",
        };
        var names = Commands
            .Where(name =>
                name.Split(' ')[0] is not ("selfupdate" or "release")
                && Run($"goshim {name} --help").Line.Contains("--json", StringComparison.Ordinal)
            )
            .ToList();
        Assert.True(names.Count >= 20);
        Assert.All(names, name => Assert.NotNull(Run($"goshim {name} {operands.GetValueOrDefault(name)} --json").Json));
    }

    [Fact]
    public void Settings_are_validated_saved_and_traced_to_their_source()
    {
        Run("goshim config set timeout soon").IsMisuse("a whole number of seconds");
        Run(
                "mkdir m && goshim config set mirror m,https://me:hunter2@localhost/x && goshim config set locked yes && goshim config set timeout 5"
            )
            .Ok();
        var list = Run("GOSHIM_TIMEOUT=7 goshim config list | tr -s ' '").Never("hunter2");
        list.Prints(
            $"mirror {Work}/m,https://localhost/*** {Home}/config.toml:3",
            "locked on ",
            "timeout 7 GOSHIM_TIMEOUT",
            "go-line auto default"
        );
        Assert.Equal("30", Run("goshim config unset timeout && goshim config get timeout").Line);
        Run("GOSHIM_OFFLINE=perhaps go version").Fails("GOSHIM_OFFLINE", "on or off");
    }

    [Fact]
    public void A_broken_config_is_an_error_with_its_line_and_config_and_doctor_still_run()
    {
        var path = Write($"{Home}/config.toml", "# mine\ntimeout = 5\ngo-line = \"newest\"\n");
        Run("go version").Fails("config.toml:3", "exact, latest-patch, minimum");
        Run("goshim config list").Exits(1).Prints("config.toml:2").Says("config.toml:3");
        Run("goshim config set go-line minimum && go version").Ok();

        Write(path, "timeout = 5\nthis is not TOML\n");
        Run("goshim list").Fails("config.toml:2");
        Run("goshim doctor").Exits(1).Prints("config.toml:2", "ok       origin");
        Run("goshim config get go-line").Prints("auto");
        Run("goshim config set locked on").Fails("config.toml:2");
        Assert.Equal("timeout = 5\nthis is not TOML\n", Read(path));
    }

    [Fact]
    public void Changes_by_many_goshims_at_once_are_all_kept()
    {
        PlaceGo("tip", "go1.25.0");
        string[] settings =
        [
            "locked on",
            "offline on",
            "timeout 9",
            "oldest 1.20",
            "go-line minimum",
            "auto-install off",
        ];
        var all = Enumerable
            .Range(0, 12)
            .Select(number => $"goshim link n{number} tip")
            .Concat(settings.Select(setting => $"goshim config set {setting}"))
            .Select(Start)
            .ToList();
        all.ForEach(running => running.Wait().Ok());
        Assert.Equal(12, Run("goshim list --json").Json.AsArray().Count(row => (string)row["source"] == "link"));
        Assert.Equal(6, Run("goshim config list --json").Json.AsArray().Count(row => (string)row["source"] == "file"));
    }

    [GeneratedRegex(@"^  (\S+(?: \S+)?)  ", RegexOptions.Multiline)]
    private static partial Regex CommandRow();
}
