namespace GoShim.Tests.Automation;

public sealed class InitTests : Updates.UpdateSandbox
{
    private const string File = "go-toolchain.toml";

    [Fact]
    public void In_an_empty_folder_it_pins_locks_and_adds_tasks_and_a_second_run_changes_nothing()
    {
        Run("goshim init").Ok().Prints("pinned 1.23 in", "locked go1.23.5").Says("go mod init");
        Assert.Matches(
            "^# .*\n\\[toolchain]\nversion = \"1.23\"\n\n# .*\n\\[tasks]\nbuild = .*\ntest = .*\nvet = \"go vet ./...\"\n$",
            Read(File)
        );
        Run("GOSHIM_LOCKED=on goshim task vet && goshim lock --check").Ok().Prints("go1.23.5 args=[vet ./...]");

        var before = Snapshot(Work);
        Run("goshim init").Ok().Prints("set up already");
        Run("goshim init 1.22").Ok().Says("pins 1.23, which is kept");
        Assert.Equal(before, Snapshot(Work));
    }

    [Fact]
    public void It_pins_what_runs_now_and_adds_to_what_is_there()
    {
        const string Own = "# ours\r\n[tasks.test]\r\nrun = 'go test -race'\r\n";
        Write("go.mod", "module m\ngo 1.22\n");
        Write(File, Own);
        Run("goshim install 1.22.3 && mkdir sub && cd sub && goshim init")
            .Ok()
            .Prints("pinned 1.22 in", "locked go1.22.3", "the tasks build, vet");
        Assert.StartsWith(Own, Read(File));
        Run("goshim task build test").Ok().Prints("go1.22.3 args=[build ./...]", "args=[test -race]");
    }

    [Fact]
    public void A_mistake_changes_nothing()
    {
        Write("go.mod", "module m\ngo 1.22\n");
        Run("goshim init 1.21").Fails("older than the go 1.22");
        Run("goshim init --ci gitlub").Exits(2);
        Run("goshim init --wrapper").Fails("has no release");
        Assert.Equal(["go.mod"], Names(Work));
    }

    [Theory]
    [InlineData("--wrapper", null, "run: ../gow goshim release publish")]
    [InlineData("", "https://github.com/acme/goshim/releases", "- uses: acme/goshim@v")]
    [InlineData("", null, "$GOSHIM_UPDATE_URL/download/latest/install.sh")]
    [InlineData("", "", "vars.GOSHIM_URL")]
    [Trait("Runs", "Once")]
    public void The_workflow_is_valid_and_gets_goshim_from_where_this_one_came(string option, string url, string step)
    {
        Publish(Run("goshim --version").Line.Split(' ')[1]);
        Env["GOSHIM_UPDATE_URL"] = url ?? Env["GOSHIM_UPDATE_URL"];
        Write("api/go.mod", "module m\ngo 1.22\n");
        Write("api/go-toolchain.toml", "[release.publish.npm]\n[release.publish.gitea]\n");
        Needs.Program("git");
        Run($"git init -q && cd api && goshim init --ci github {option}").Ok();
        Run("cat .github/workflows/go.yml")
            .Prints(
                step,
                "id-token: write",
                "environment: release",
                "working-directory: \"api\"",
                "tags: [\"api/v[0-9]+.[0-9]+.[0-9]+*\"]"
            );
        var before = Snapshot(Work);
        Run($"cd api && goshim init --ci github {option}").Ok().Prints("set up already");
        Assert.Equal(before, Snapshot(Work));

        Borrow("node");
        Run($"node {Needs.NpmFile("@action-validator/cli/cli.mjs")} .github/workflows/go.yml").Ok();
        AssertLintersFindNothing();
    }

    [Theory]
    [InlineData("lib", false)]
    [InlineData("main", true)]
    public void Only_a_program_gets_a_release_job(string package, bool isReleased)
    {
        Write("gen.go", "//go:build ignore\n\npackage main\n");
        Write("cmd/a.go", $"// Copyright\npackage {package}\n");
        Run("goshim init --ci github").Ok();
        Assert.Equal(isReleased, Read(".github/workflows/go.yml").Contains("release build"));
        AssertLintersFindNothing();
    }

    [Fact]
    public void The_workflows_install_step_fails_where_there_is_no_release()
    {
        Run("goshim init --ci github").Ok();
        Write("step.sh", Read(".github/workflows/go.yml").Split("run: |\n")[1].Split("      - ")[0]);
        Run($"RUNNER_TEMP={Temp} bash -e step.sh").Exits(22).Says("404");
    }

    [Fact]
    public void The_workflow_installs_a_goshim_that_the_team_hosts_for_itself()
    {
        Write($"{Publish("0.0.1")}/install.sh", System.IO.File.ReadAllBytes(Checkout.PathOf("install/install.sh")));
        Run("goshim init --ci github").Ok();
        var step = Read(".github/workflows/go.yml").Split("- name: Install goshim\n")[1].Split("      - ")[0];
        var variables = step.Split('\n')
            .Select(line => line.Trim().Split(": "))
            .Where(pair => pair[0].StartsWith("GOSHIM_", StringComparison.Ordinal));
        Write("step.sh", step.Split("run: |\n")[1]);

        (Env["GOSHIM_UPDATE_URL"], Env["GOSHIM_UPDATE_KEYS"]) = (null, null);
        var assignments = string.Join(' ', variables.Select(pair => $"{pair[0]}={pair[1]}"));
        Run($"RUNNER_TEMP={Temp} {assignments} bash -e step.sh").Ok();
        Assert.Equal("0.0.1", InstalledVersion);
    }

    [Fact]
    public void Another_workflow_called_go_is_kept_and_this_one_goes_beside_it()
    {
        Write(".github/workflows/go.yml", "name: mine\n");
        Run("goshim init --ci github").Ok().Prints("goshim.yml");
        Run("goshim init --ci github").Ok().Prints("set up already");
        Assert.Equal("name: mine\n", Read(".github/workflows/go.yml"));
    }

    [Fact]
    public void Unpin_undoes_pin_and_says_what_decides_now()
    {
        Write("go.mod", "module m\ngo 1.22.3\n");
        Run("goshim unpin").Fails("has a pin");
        Run("goshim pin 1.23 && goshim lock && goshim unpin")
            .Ok()
            .Prints($"now 1.22, from {Work}/go.mod:2")
            .Says("removed go1.23.5 from");
        Assert.Equal(["go.mod"], Names(Work));

        Run("goshim init && goshim unpin").Ok();
        Assert.StartsWith("# `goshim task", Read(File));

        const string Own = "# ours\n[tasks]\na = 'go vet'\n";
        Write(File, Own);
        Write(".go-version", "1.22.12\n");
        Run("goshim pin 1.23 && goshim unpin").Ok().Prints("now 1.22.12, from");
        Assert.Equal(Own, Read(File).TrimEnd() + "\n");
    }

    [Fact]
    public void Pubkey_gives_the_public_half_of_the_key_that_keygen_made()
    {
        var key = Run("goshim release keygen").Line;
        Assert.Equal(key, Run("goshim release pubkey --key release.key").Silent().Line);
        Assert.Equal(key, Run("GOSHIM_SIGNING_KEY=$(cat release.key) goshim release pubkey").Line);
    }

    private void AssertLintersFindNothing()
    {
        const string Workflow = ".github/workflows/go.yml";
        Run($"{Needs.Program("actionlint")} -shellcheck {Needs.Program("shellcheck")} {Workflow}").Silent();
        Run($"{Needs.Program("zizmor")} --offline {Workflow}").Ok().Prints("No findings");
    }
}
