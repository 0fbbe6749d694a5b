namespace GoShim.Tests.Manager;

public sealed class ToolchainCommandTests : Sandbox
{
    [Fact]
    public void List_shows_each_kind_and_marks_the_default_and_this_folders()
    {
        Env["PATH"] = $"{Bin}:{PlaceGo($"{Root}/system", "go1.18.1")}/bin:{Env["PATH"]}";
        Run($"goshim install 1.21.0 stable && goshim link tip {PlaceGo($"{Root}/tip", "go1.25.0")} && goshim pin 1.21")
            .Ok();
        Assert.Collection(
            Run("goshim list").Silent().Lines,
            line => Assert.Matches("^  NAME +SIZE +FREES +SOURCE +INSTALLED +LAST USED$", line),
            line => Assert.Matches(@"^  go1.23.5 +1 kB +1 kB +origin +[\d-]{10} +[\d-]{10} +default$", line),
            line => Assert.Matches(@"^\* go1.21.0 .* this folder\b", line),
            line => Assert.Matches("^  tip +- +- +link .* go1.25.0 at ", line),
            line => Assert.Matches("^  system +- +- +system .* go1.18.1 at ", line)
        );
    }

    [Theory]
    [InlineData(
        "",
        "go1.24rc1 prerelease|go1.23.5 supported|go1.22.12 supported installed|go1.21.13 unsupported|go1.20.14 unsupported|go1.19.8 unsupported"
    )]
    [InlineData("1.22", "go1.22.12 supported installed|go1.22.3 supported|go1.22.0 supported")]
    [InlineData(
        "1.22 --all",
        "go1.22.12 supported installed|go1.22.3 supported|go1.22.0 supported|go1.22rc1 prerelease"
    )]
    public void The_remote_list_shows_support(string words, string rows) =>
        Assert.Equal(
            rows.Split('|'),
            Run($"goshim install 1.22 >&2 && goshim list --remote {words} | tr -s ' '").Lines
        );

    [Fact]
    public void Uninstall_removes_all_of_it_or_when_any_request_is_ambiguous_nothing()
    {
        Run("goshim install 1.22.0 1.22.3 1.21.0").Ok();
        Run("goshim uninstall 1.21 1.22").Fails("1.22 could mean go1.22.3, go1.22.0");
        Run("goshim uninstall 1.21 1.19").Fails("1.19 is not installed");
        Assert.Equal(3, Toolchains.Length);
        Run($"chmod -R a-w {Home}/toolchains/go1.22.0/src && {Unprivileged} goshim uninstall 1.21 1.22.0 go1.22.3")
            .Ok();
        AssertNothingLeftBehind();
        Assert.Empty(Names($"{Home}/used"));
    }

    [Fact]
    public void Which_gives_a_plain_GOROOT_at_a_stable_path_and_installs_nothing()
    {
        Write("go.mod", "module m\ngo 1.22.3\n");
        Run("goshim which").Fails("go1.22.12 is not installed", "goshim install");
        Assert.Equal($"{Home}/toolchains/go1.22.12/bin/gofmt", Run("go version >&2 && goshim which gofmt").Line);
        Assert.Equal(["VERSION", "bin", "pkg", "src"], Names($"{Home}/toolchains/go1.22.12"));
    }

    [Fact]
    public void The_default_must_exist()
    {
        Run("goshim default 1.22.99").Fails("is not among the Go releases");
        Run("goshim default tip").Fails("no toolchain is linked");
        Assert.Equal("stable", Run("goshim default").Line);
        Run("goshim default go1.21").Ok();
        Assert.Equal("go1.21.13", Reaches());
    }

    [Fact]
    public void Pin_writes_beside_go_mod_refreshes_a_lock_and_refuses_what_cannot_work()
    {
        Write("go.mod", "module m\ngo 1.22.3\n");
        Run("goshim pin 1.22.99").Fails("is not among the Go releases");
        Run("goshim pin 1.21").Fails("older than the go 1.22.3 that", "go.mod:2");
        Assert.False(Exists("go-toolchain.toml"));
        Run("mkdir sub && cd sub && goshim pin 1.22").Ok();
        Assert.Equal("[toolchain]\nversion = \"1.22\"\n", Read("go-toolchain.toml"));
        Assert.False(Exists("go-toolchain.lock"));
        Run("goshim lock && goshim pin stable && goshim lock --check").Ok().Prints("locked go1.23.5");
    }

    [Fact]
    public void Why_names_the_winner_the_losers_and_the_verifier_and_installs_nothing()
    {
        Write("go.mod", "module m\n\ngo 1.21.0\n");
        Write(".go-version", "1.22\n");
        Run("goshim why").Ok().Prints("go1.22.12 (not installed)");
        Assert.Empty(Toolchains);
        Assert.Equal(
            [
                "go1.22.12",
                $" request: 1.22, from {Work}/.go-version:1",
                $" path: {Home}/toolchains/go1.22.12",
                $" source: {Site.Url}/***/{FakeSite.FileName("go1.22.12")}",
                $" verified by: the index of {Site.Url}/***/",
                $" hash: {FakeGo.Sha256(Site.Archive("go1.22.12"))}",
                $" overrides: 1.21, from {Work}/go.mod:3",
                " overrides: stable, from the `default` setting",
            ],
            Run("go version >&2 && goshim why | tr -s ' '").Lines
        );
    }

    [Fact]
    public void Upgrade_moves_stable_each_series_and_the_lock_but_an_exact_pin_only_when_asked()
    {
        Run(
                "goshim install stable 1.21.0 && goshim pin 1.22 && goshim lock && mkdir exact && cd exact && touch go.mod && goshim pin 1.21.0"
            )
            .Ok();
        Site.Publish("go1.24.0");
        Site.Publish("go1.22.13");
        var before = Snapshot(Work) + string.Concat(Toolchains);
        string[] moves =
        [
            $"{Work}/go-toolchain.lock from go1.22.12 to go1.22.13",
            "stable from go1.23.5 to go1.24.0",
            "1.21 from go1.21.0 to go1.21.13",
        ];
        Assert.Equal(moves.Select(move => "would move " + move), Run("goshim upgrade --dry-run").Lines);
        Assert.Equal(before, Snapshot(Work) + string.Concat(Toolchains));

        Assert.Equal(moves.Select(move => "moved " + move), Run("goshim upgrade").Ok().Lines);
        Assert.Equal(
            ["go1.22.13", "go1.24.0", "go1.21.0"],
            [Reaches(), Reaches("cd .. && go version"), Reaches("cd exact && goshim upgrade >&2 && go version")]
        );
        Assert.Equal("go1.21.13", Reaches("cd exact && goshim upgrade --pin >&2 && go version"));
    }

    [Fact]
    public void Stable_does_not_move_to_a_release_that_failed_to_install()
    {
        Run("goshim install stable").Ok();
        Site.PublishArchive("go1.24.0", [1, 2, 3]);
        Run("goshim upgrade").Exits(1);
        Run("go version").Silent().Prints("go1.23.5");
    }

    [Theory]
    [InlineData("echo x >>src/fmt/print.go", "src/fmt/print.go has changed")]
    [InlineData("touch src/fmt/extra.go", "src/fmt/extra.go was added")]
    [InlineData("rm bin/go", "bin/go is missing")]
    [InlineData("chmod a-x pkg/tool/compile", "pkg/tool/compile is not executable")]
    [InlineData("rm ../../receipts/go1.22.12.receipt", "its receipt is missing or damaged")]
    public void Verify_finds_damage_and_repairs_only_that_toolchain(string damage, string finding)
    {
        Run($"goshim install 1.22 1.23 && cd {Home}/toolchains/go1.22.12 && {damage}").Ok();
        Run("goshim verify")
            .Exits(1)
            .Prints("go1.23.5: ok", "go1.22.12: damaged", finding)
            .Says("goshim verify --repair");
        Run("goshim verify --repair && goshim verify").Ok().Prints("go1.22.12: repaired");
        Assert.Equal(3, Site.Downloads);
    }

    [Fact]
    public void Gc_spares_what_is_recent_the_default_a_link_and_what_is_running()
    {
        var tip = PlaceGo($"{Root}/tip", "go1.25.0");
        Run($"goshim install stable 1.22 1.21 1.20 1.19 && goshim link tip {tip}").Ok();
        Running[] running =
        [
            Start("exec go +1.21 eval 'echo >&2; while :; do sleep 0.1; done'"),
            Start("exec goshim run 1.19 -- sh -c 'echo >&2; exec sleep 600'"),
        ];
        Running.Until(() => running.All(each => each.ErrSoFar != ""), "both to start");
        Write($"{Home}/downloads/go1.18@0123456789abcdef.partial", "x");
        Run(
                $"touch -d '32 days ago' {Home}/used/* {Home}/downloads/* && touch {Home}/downloads/go1.17@fedcba9876543210.partial && go +1.22 version"
            )
            .Ok();

        Assert.Equal(
            ["would remove toolchain go1.20.14 (1 kB)", "would remove download go1.18 (1 kB)"],
            Run("goshim gc --dry-run").Lines
        );
        Run("goshim gc --unused-for 5w").Ok();
        Assert.Equal(5, Toolchains.Length);
        Run("goshim gc").Ok();
        Assert.Equal(["go1.19.8", "go1.21.13", "go1.22.12", "go1.23.5"], Toolchains);
        Assert.Equal(["go1.17@fedcba9876543210.partial"], Names($"{Home}/downloads"));

        Array.ForEach(running, each => each.Signal(9).Wait());
        Run("goshim gc --unused-for 0d && go +tip version").Ok();
        Assert.Equal(["go1.23.5"], Toolchains);
    }

    [Fact]
    public void Run_gives_any_command_the_toolchain_and_with_several_ends_with_a_summary()
    {
        Write("sub/go.mod", "module m\ngo 1.21.0\n");
        Run($"goshim run 1.22 -- sh -c 'cd sub; go version; {Bin}/go version; exit 7'")
            .Exits(7)
            .Prints("go1.22.12 fake\ngo version go1.22.12");
        var result = Run("goshim run 1.21,1.22.3,stable -- sh -c 'go version | grep -v 1.22'")
            .Exits(1)
            .Says("2 passed, 1 failed");
        Assert.Equal(["go version go1.21.13 fake", "go version go1.23.5 fake"], result.Lines);
        Assert.Matches(
            @"passed +1.21 \(go1.21.13\) .*\n +failed +go1.22.3 .* exit code 1\n +passed +stable \(go1.23.5\) ",
            result.Err
        );
        Run("goshim run 1.22 -- no-such-program").Fails("no program called");
    }

    [Fact]
    public void A_links_files_are_never_deleted()
    {
        var tip = PlaceGo($"{Root}/it's a \"tip\"", "go1.25.0");
        var before = Snapshot(tip);
        Run($"goshim link tip {Root}").Fails("is a goshim");
        Run($"goshim link tip {Work}").Fails("is not a Go toolchain");
        Run($"goshim link tip {Quote(tip)} && goshim uninstall tip").Exits(1).Says("goshim unlink tip");
        Run("go +tip version && goshim gc --unused-for 0 && goshim unlink tip && goshim self-uninstall --yes").Ok();
        Assert.Equal(before, Snapshot(tip));
    }

    [Theory]
    [InlineData("true", null, null)]
    [InlineData("PATH=$PWD/other/bin:$PATH", "other/bin/go comes before goshim's", "goshim setup")]
    [InlineData("export GOROOT=/old", "GOROOT is set to /old", "unset GOROOT")]
    [InlineData(
        "mkdir -p ~/.config/go && echo GOTOOLCHAIN=go1.21.0 >~/.config/go/env",
        "overrides every project",
        "go env -u GOTOOLCHAIN"
    )]
    [InlineData("rm ~/.goshim/bin/gofmt", "bin/gofmt", "goshim setup")]
    [InlineData("rm ~/.goshim/toolchains/*/VERSION", "go1.23.5 is damaged", "goshim verify --repair")]
    [InlineData("chmod 555 ~/.goshim", "is not writable", "GOSHIM_HOME")]
    [InlineData("export GOSHIM_ORIGIN=$GOSHIM_ORIGIN/absent", "PROBLEM  origin", "`origin` setting")]
    [InlineData("export GOSHIM_MIRROR=$PWD/absent", "PROBLEM  mirror", "`mirror` setting")]
    public void Doctor_finds_each_problem_and_prints_its_fix(string warning, string problem, string fix)
    {
        PlaceGo("other", "go1.18.1");
        var result = Run(
                $"goshim setup --no-modify-path && goshim install stable && {warning} && {Unprivileged} goshim doctor"
            )
            .Exits(problem is null ? 0 : 1);
        Assert.Equal(
            problem is null ? 0 : 1,
            result.Lines.Count(line => line.StartsWith("PROBLEM", StringComparison.Ordinal))
        );
        if (problem is not null)
            Assert.Contains(
                fix,
                result
                    .Lines.SkipWhile(line =>
                        !line.StartsWith("PROBLEM", StringComparison.Ordinal)
                        || !line.Contains(problem, StringComparison.Ordinal)
                    )
                    .ElementAt(1)
            );
    }
}
