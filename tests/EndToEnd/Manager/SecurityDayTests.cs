using System.Text.Json.Nodes;

namespace GoShim.Tests.Manager;

/// <summary>Finding and moving many projects, when 1.22.12 and 1.23.5 have just fixed a flaw in every earlier release.</summary>
[Trait("Runs", "Once")]
public sealed class SecurityDayTests : Sandbox
{
    private const string Module = "module m\n\ngo 1.22.0\n";

    /// <summary>Each project's deciding file, before and after `upgrade --pin`.</summary>
    private static readonly (string Path, string Before, string After)[] Pins =
    [
        (
            "own/go-toolchain.toml",
            "[toolchain]\r\nversion = \"1.22.3\" # ours\r\n",
            "[toolchain]\r\nversion = \"1.22.12\" # ours\r\n"
        ),
        ("goenv/.go-version", "# 1.22.3 is tested\ngo1.22.3", "# 1.22.3 is tested\ngo1.22.12"),
        (
            "asdf/.tool-versions",
            "node 1.22.3\r\ngolang  1.22.3 1.21.0 # ci\nruby 3\r\n",
            "node 1.22.3\r\ngolang  1.22.12 1.21.0 # ci\nruby 3\r\n"
        ),
        (
            "mise/mise.toml",
            "[tools]\ngo = { version = '1.23.0', postinstall = 'x' } # go\n",
            "[tools]\ngo = { version = \"1.23.5\", postinstall = 'x' } # go\n"
        ),
        (
            "go-line/go.mod",
            "module m\r\ngo 1.22.3 // least\r\nrequire   x v1.0.0\r\n",
            "module m\r\ngo 1.22.3 // least\r\n\r\ntoolchain go1.22.12\r\nrequire   x v1.0.0\r\n"
        ),
        (
            "toolchain-line/go.mod",
            $"{Module}\ttoolchain  go1.23.0 // ours\n",
            $"{Module}\ttoolchain  go1.23.5 // ours\n"
        ),
        ("workspace/go.work", "go 1.22.3\n\nuse .\n", "go 1.22.3\n\ntoolchain go1.22.12\n\nuse .\n"),
    ];

    public SecurityDayTests() =>
        Site.ServeVulnerabilities([
            FakeVulnerabilities.Entry(
                "GO-1",
                "stdlib",
                """{"introduced":"0"},{"fixed":"1.22.12"},{"introduced":"1.23.0-0"},{"fixed":"1.23.5"}"""
            ),
        ]);

    [Fact]
    public void One_command_finds_every_project_and_one_moves_them_all()
    {
        WriteProjects();
        Run("cd own && goshim lock").Ok();
        Run("GOSHIM_TOOLCHAIN=1.23.5 goshim audit --recursive | tr -s ' '")
            .Prints(
                "asdf go1.22.3 asdf/.tool-versions:2 1 known vulnerability, fixed in go1.22.12\n",
                "own go1.22.3 own/go-toolchain.toml:2 (locked) 1 known",
                "mise go1.23.0 mise/mise.toml:2 1 known vulnerability, fixed in go1.23.5\n",
                "checked 7 modules: 7 on a vulnerable Go\n"
            );
        Assert.Equal(0, Site.Downloads);
        Assert.Equal(
            3,
            Site.Server.Requests.Count(request => request.Path.StartsWith("/vulndb", StringComparison.Ordinal))
        );
        Run("goshim audit --recursive").Exits(1).Says("goshim upgrade --recursive --pin");

        Run("goshim upgrade --recursive --pin | tr -s ' '").Prints("moved go-line/go.mod:2 go1.22.3 -> go1.22.12\n");
        Assert.All(Pins, pin => Assert.Equal(pin.After, Read(pin.Path)));
        Assert.Equal(2, Site.Downloads);
        Run("cd own && goshim lock --check && go version").Ok().Prints("go1.22.12");
        Run("goshim audit --recursive").Silent().Prints("checked 7 modules: none on a vulnerable Go\n");
        var again = Run("goshim upgrade --recursive --pin --json").Silent().Json.AsArray();
        Assert.All(again, row => Assert.Equal("newest", (string)row["outcome"]));
    }

    [Fact]
    public void A_dry_run_shows_the_edits_and_changes_nothing()
    {
        WriteProjects();
        Run("cd own && goshim lock").Ok();
        var before = Snapshot(Work);
        Run("goshim upgrade --recursive --pin --dry-run")
            .Ok()
            .Prints(
                "asdf/.tool-versions:2\n  - golang  1.22.3 1.21.0 # ci\n  + golang  1.22.12 1.21.0 # ci\n",
                "own/go-toolchain.lock\n  - go1.22.3 and its hashes\n",
                "  + toolchain go1.22.12\n",
                "would move"
            );
        Run("cd goenv && goshim upgrade --pin --dry-run").Ok().Prints("  - go1.22.3\n  + go1.22.12\n");
        Assert.Equal(before, Snapshot(Work));
        Assert.Equal(0, Site.Downloads);
    }

    [Fact]
    public void The_table_says_what_did_not_move_and_why()
    {
        Write("exact/go.mod", "module m\ngo 1.22.0\ntoolchain go1.22.3\n");
        Write("series/go.mod", Module);
        Write("old/go.mod", "module m\ngo 1.21.13\n");
        Write("range/go.mod", Module);
        Write("range/.go-version", ">=1.22.0 <1.22.4");
        Run("goshim install 1.22.3").Ok();

        var rows = ByModule(Run("goshim upgrade --recursive --json").Ok().Json, row => row["modules"][0]);
        Assert.Equal(("moved", "go1.22.12"), ((string)rows["series"]["outcome"], (string)rows["series"]["to"]));
        Assert.StartsWith("only on this machine", (string)rows["series"]["why"]);
        Assert.Equal("goshim upgrade --pin", (string)rows["exact"]["move_with"]);
        Assert.Contains("no longer gets security fixes", (string)rows["old"]["why"]);
        Assert.Equal($"goshim pin 1.22.12 --in {Work}/range/.go-version", (string)rows["range"]["move_with"]);
        Assert.All(["exact", "old", "range"], name => Assert.Equal("not_moved", (string)rows[name]["outcome"]));
        Assert.Equal(Module, Read("series/go.mod"));
    }

    [Fact]
    public void An_audit_names_the_command_that_fixes_what_it_found()
    {
        Write("go.mod", "module m\ngo 1.22.0\ntoolchain go1.22.3\n");
        Run("goshim audit").Exits(1).Says("to update, run `goshim upgrade --pin`");
        Write("go.mod", "module m\ngo 1.21.13\n");
        Run("goshim audit --recursive")
            .Exits(1)
            .Prints("unsupported series")
            .Says("goshim pin stable")
            .Never("upgrade --recursive");
    }

    [Fact]
    public void An_invalid_go_line_is_an_error_and_is_not_audited_as_the_default()
    {
        Write("go.mod", "module m\ngo 1.22.x\n");
        foreach (var command in new[] { "audit --recursive", "why --all" })
            Run($"goshim {command}").Exits(1).Prints("go.mod:2: \"1.22.x\" is not a Go version");
    }

    [Fact]
    public void A_release_that_cannot_be_downloaded_is_tried_once_and_no_file_names_it()
    {
        foreach (var name in new[] { "a", "b", "c" })
            Write($"{name}/go.mod", "module m\ngo 1.22.0\ntoolchain go1.22.3\n");
        var before = Snapshot(Work);
        Env["GOSHIM_SOURCES"] = "origin";
        Site.OnArchives(_ => new(404));
        var table = Run("goshim upgrade --recursive --pin").Exits(1);
        Assert.Equal(3, table.Lines.Count(line => line.StartsWith("error", StringComparison.Ordinal)));
        Assert.Equal(1, Site.Downloads);
        Assert.Equal(before, Snapshot(Work));
    }

    [Fact]
    public void A_project_that_cannot_be_read_is_a_row_with_its_error()
    {
        Write("fine/go.mod", "module m\ngo 1.23.5\n");
        Write("broken/go.mod", Module);
        Write("broken/.go-version", "1.x.3");
        foreach (var command in new[] { "audit --recursive", "why --all", "upgrade --recursive" })
            Run($"goshim {command}").Exits(1).Prints("error", "\"1.x.3\" is not a Go version");
        foreach (var command in new[] { "audit --recursive", "why --all" })
        {
            var rows = ByModule(Run($"goshim {command} --json").Exits(1).Json, row => row["module"]);
            Assert.Contains("1.x.3", (string)rows["broken"]["error"]);
            Assert.Equal(("go1.23.5", null), ((string)rows["fine"]["toolchain"], (string)rows["fine"]["error"]));
        }

        Run($"chmod 0 broken && {Unprivileged} goshim audit --recursive; code=$?; chmod 755 broken; exit $code")
            .Exits(1)
            .Prints("cannot search", "1 more could not be checked");
        Run("mkdir empty && cd empty && goshim audit --recursive").Fails("there is no go.mod");
    }

    [Fact]
    public void In_a_subfolder_neither_command_claims_more_than_it_checked()
    {
        Write(".git/HEAD", "");
        Write("go.mod", "module m\ngo 1.23.5\n");
        Write("same/go.mod", "module m\ngo 1.23.5\n");
        Run("goshim audit").Silent().Prints("no known vulnerabilities");

        Write("sub/go.mod", $"{Module}toolchain go1.22.3\n");
        Run("cd same && goshim audit").Ok().Prints("(the rest of the repository");
        Run("cd same && goshim upgrade --pin")
            .Ok()
            .Says("sub (go1.22.3)", "goshim upgrade --recursive --pin")
            .Never("up to date");
    }

    [Theory]
    [InlineData(".go-version", "1.22.3", false)]
    [InlineData("go.mod", $"{Module}toolchain go1.22.3\n", false)]
    [InlineData(".go-version", "1.22", true)]
    [InlineData("go.mod", "module m\ngo 1.22.3\n", true)]
    [InlineData(".tool-versions", "golang 1.21.13", false)]
    [InlineData("go.mod", "module m\ngo 1.21.0\ntoolchain go1.21.13\n", false)]
    [InlineData("go.mod", "module m\ngo 1.21.13\n", true)]
    public void A_forbidden_project_can_be_examined_and_the_hint_fixes_it(string file, string text, bool isLocked)
    {
        Write("go.mod", "module m\ngo 1.21.0\n");
        Write(file, text);
        if (isLocked)
            Run("goshim install 1.22.3 && goshim lock").Ok();
        Env["GOSHIM_OLDEST"] = "1.22.12,1.23.5";

        var refusal = Run("go version").Fails("the `oldest` setting");
        Assert.Equal(isLocked, refusal.ErrLines[0].Contains("go-toolchain.lock"));
        Run("goshim audit").Exits(1).Prints("1 known vulnerability");
        Run("goshim why").Ok().Prints("(forbidden)");
        Assert.Contains("forbids", (string)Run("goshim why --all --json").Ok().Json[0]["forbidden"]);
        Run("goshim upgrade --pin --dry-run").Ok().Never("up to date");

        Run(refusal.ErrLines[^1].Split('`')[1]).Ok();
        Assert.Contains(Reaches(), (string[])["go1.22.12", "go1.23.5"]);
    }

    private static Dictionary<string, JsonNode> ByModule(JsonNode rows, Func<JsonNode, JsonNode> name) =>
        rows.AsArray().ToDictionary(row => (string)name(row));

    private void WriteProjects()
    {
        // Only with this setting does a go line name one release, so that it needs a toolchain line to move.
        Env["GOSHIM_GO_LINE"] = "exact";
        foreach (var (path, before, _) in Pins)
        {
            var folder = Path.GetDirectoryName(path);
            Write($"{folder}/.git/HEAD", "");
            Write($"{folder}/go.mod", Module);
            Write(path, before);
        }
    }
}
