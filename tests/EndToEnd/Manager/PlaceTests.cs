namespace GoShim.Tests.Manager;

/// <summary>A repository that names its Go in several files, when 1.22.12 and 1.23.5 have just fixed a flaw.</summary>
[Trait("Runs", "Once")]
public sealed class PlaceTests : Sandbox
{
    private const string Module = "module m\n\ngo 1.22.0\n";
    private const string Workflow = ".github/workflows/ci.yml";

    public PlaceTests()
    {
        Site.ServeVulnerabilities([
            FakeVulnerabilities.Entry(
                "GO-1",
                "stdlib",
                """{"introduced":"0"},{"fixed":"1.22.12"},{"introduced":"1.23.0-0"},{"fixed":"1.23.5"}"""
            ),
        ]);
        Run("git init -q").Ok();
        Write("go.mod", Module);
    }

    [Fact]
    public void Every_command_sees_a_Dockerfile_and_a_workflow_that_have_drifted()
    {
        Write(".go-version", "1.22.12\n");
        Write("Dockerfile", "ARG GO=1.22.3\nFROM golang:${GO}-alpine\n");
        Write(Workflow, Steps("1.21", "${{ matrix.go }}") + "    strategy: {matrix: {go: [1.19]}}\n");
        Run("go version").Ok();

        Run("goshim why --all | tr -s ' '")
            .Silent()
            .Prints(
                ".go-version:1 1.22.12 selects the Go\n",
                "go.mod:3 go 1.22.0 the minimum\n",
                "Dockerfile:1 golang:1.22.3-alpine the project's Go is 1.22.12, from ",
                $"{Workflow}:4 1.21 too old, because ",
                $"{Workflow}:6 1.19 in a matrix\n"
            );
        Assert.Equal(5, Run("goshim why --all --json").Json.AsArray().Single()["places"].AsArray().Count);
        Run("goshim doctor").Prints("Dockerfile:1 has golang:1.22.3-alpine", "ci.yml:4 has 1.21").Never("1.19");

        var requests = Site.Server.Requests.Count;
        var files = Snapshot(Work);
        Run("goshim pin --check").Exits(1).Prints("Dockerfile:1", "ci.yml:4", "2 disagree").Says("pin --everywhere");
        Assert.Equal((requests, files), (Site.Server.Requests.Count, Snapshot(Work)));

        Run("goshim audit | tr -s ' '")
            .Prints(
                "go1.22.12: no known vulnerabilities",
                "Dockerfile:1 go1.22.3 golang:1.22.3-alpine 1 known vulnerability, fixed in go1.22.12\n",
                "ci.yml:4 go1.21.13 1.21 1 known vulnerability, fixed in go1.22.12, unsupported series\n",
                "checked 1 module and 2 other places: 2 on a vulnerable Go\n",
                "ci.yml:6 (a matrix)\n"
            );
        Run("goshim audit").Exits(1).Says("goshim upgrade --pin", "goshim pin --everywhere");
        Run("goshim upgrade").Ok().Says("Dockerfile:1 at go1.22.3", "goshim upgrade --pin").Never("up to date");
        Run("goshim upgrade --pin --dry-run").Ok().Prints("  - ARG GO=1.22.3\n  + ARG GO=1.22.12\n");
        Assert.Equal(files, Snapshot(Work));

        Run("goshim upgrade --pin").Ok().Prints("Dockerfile:1 from go1.22.3 to go1.22.12");
        Assert.StartsWith(Steps("1.21"), Read(Workflow));
        Run("goshim pin --everywhere").Silent().Prints("ci.yml:4 from 1.21 to 1.22");
        Run("goshim pin --check && goshim audit").Silent();
    }

    [Fact]
    public void A_new_series_is_listed_then_shown_and_then_moved_everywhere()
    {
        Write(
            "Dockerfile",
            "FROM golang:1.22-alpine\nFROM golang:1.22.12@sha256:00\n# goshim: keep\nFROM golang:1.22\n"
        );
        Write(Workflow, Steps("1.22.12"));
        Run("goshim pin 1.22 && goshim lock").Ok().Never("still name");
        var files = Snapshot(Work);
        Run("goshim pin 1.23 --everywhere --dry-run")
            .Ok()
            .Prints(
                "would pin 1.23",
                "would lock go1.23.5",
                "  + version = \"1.23\"\n",
                "  + FROM golang:1.23-alpine\n"
            )
            .Never("sha256");
        Assert.Equal(files, Snapshot(Work));

        Run($"chmod a-w {Workflow} && goshim pin 1.23 --everywhere").Fails("ci.yml is read-only");
        Assert.Equal(files, Snapshot(Work));
        Run($"chmod u+w {Workflow} && goshim pin 1.23").Ok().Says("still name another Go", "Dockerfile:1", "ci.yml:4");
        Run("goshim pin 1.23 --everywhere").Ok().Says("Dockerfile:2 at go1.22.12: the image is fixed by digest");
        Assert.Equal(
            "FROM golang:1.23-alpine\nFROM golang:1.22.12@sha256:00\n# goshim: keep\nFROM golang:1.22\n",
            Read("Dockerfile")
        );
        Assert.Equal((Steps("1.23.5"), Module), (Read(Workflow), Read("go.mod")));
        Run("goshim pin --check").Exits(1).Prints("Dockerfile:2", "1 disagrees");
    }

    [Fact]
    public void The_check_fails_for_a_pin_that_cannot_build_the_module_and_where_it_has_nothing_to_compare()
    {
        Write("go-toolchain.toml", "[toolchain]\nversion = '1.21'\n");
        Run("goshim pin --check").Exits(1).Says("go-toolchain.toml:2 gets 1.21, but ");
        Run("rm go.mod go-toolchain.toml && goshim pin --check").Fails("nothing to compare with");
        Run("goshim pin 1.22 --check").IsMisuse();
    }

    [Theory]
    [InlineData("go.work", "go 1.23.5\nuse .\n")]
    [InlineData(".go-version", "1.23.5")]
    public void An_ignored_file_hides_no_finding_and_the_upgrade_fixes_the_commit(string name, string text)
    {
        Write("go.mod", $"{Module}toolchain go1.22.3\n");
        Run("goshim lock").Ok();
        var lockFile = Read("go-toolchain.lock");
        Write(name, text);
        Write(".gitignore", name);
        foreach (var scope in new[] { "", "--recursive" })
        {
            Write("go.mod", $"{Module}toolchain go1.22.3\n");
            Write("go-toolchain.lock", lockFile);
            Run($"goshim audit {scope}").Exits(1).Prints("go.mod:4 (locked)", "selected by the committed files");
            Run($"goshim upgrade --pin {scope} && goshim audit {scope}").Ok();
            Assert.Contains("go1.22.12", Read("go-toolchain.lock"));
        }
    }

    [Fact]
    public void A_workspace_that_git_does_not_track_hides_no_finding()
    {
        Write("go.mod", "module m\ngo 1.21.0\n");
        Write("go.work", "go 1.23.5\nuse .\n");
        Run("git add go.mod && goshim audit").Exits(1).Prints("selected by the committed files").Says("add it to git");
        Run("git add go.work && goshim audit").Silent();
    }

    [Fact]
    public void A_new_pin_is_not_advised_again_but_must_be_added_to_git()
    {
        Write("go.mod", "module m\ngo 1.21.0\n");
        Run("git add go.mod && goshim audit").Exits(1).Says("goshim pin stable");
        Run("goshim pin stable && goshim audit")
            .Exits(1)
            .Says($"git does not track {Work}/go-toolchain.toml")
            .Never("goshim pin");
        Run("git add go-toolchain.toml && goshim audit").Silent();
    }

    [Fact]
    public void The_check_does_not_pass_a_drifted_place_because_stable_has_no_lock()
    {
        Write("Dockerfile", "FROM golang:latest\n");
        Run("goshim pin stable && goshim pin --check").Ok();
        Write("Dockerfile", "FROM golang:1.22.3\n");
        Run("goshim pin --check").Exits(1).Says("asks for stable and has no lock file");
        Run("goshim lock && goshim pin --check").Exits(1).Prints("the project's Go is 1.23.5");
    }

    [Fact]
    public void A_deliberate_difference_is_still_a_finding_and_gets_no_hint_that_would_not_help()
    {
        Write("Dockerfile", "# goshim: keep\nFROM golang:1.22.3\nFROM golang:1.22.120\n");
        Run("goshim audit")
            .Exits(1)
            .Prints("marked as deliberate", "Dockerfile:3 (no source lists")
            .Says("yourself")
            .Never("upgrade");
    }

    [Theory]
    [InlineData("GOSHIM_GO_LINE=minimum", "go.mod", "module m\ngo 1.21.0\n")]
    [InlineData("GOSHIM_OLDEST=1.22.12", "go.mod", "module m\ngo 1.21.0\n")]
    [InlineData("GOSHIM_TOOLCHAIN=1.23.5", ".go-version", "1.22.3")]
    [InlineData("GOWORK=off", "go.work", "go 1.22.0\ntoolchain go1.22.3\nuse .\n")]
    public void No_setting_or_variable_hides_a_finding(string variable, string name, string text)
    {
        Write(name, text);
        Run($"{variable} goshim audit").Exits(1).Prints("no known vulnerabilities", "1 on a vulnerable Go");
    }

    [Fact]
    public void An_audit_ends_with_what_it_did_not_check_and_the_date_of_the_database()
    {
        Write("Dockerfile", "FROM golang:1.22@sha256:00\nFROM golang:$GO\n");
        Write("clone/.git/HEAD", "");
        Write("build/old/Dockerfile", "FROM golang:1.19\n");
        Write(".gitignore", "build\n");
        Run($"ln -s {User} link").Ok();
        Assert.Equal(
            [
                "not checked: link (a symbolic link)",
                "not checked: build (ignored by git)",
                "not checked: clone (another repository, which `audit --recursive` covers)",
                "not checked: Dockerfile:1 (the image is fixed by digest)",
                "not checked: Dockerfile:2 (its version is a variable that goshim cannot work out)",
                "not checked: dependencies; `govulncheck ./...` checks those",
                "the database last changed on 2026-08-21",
            ],
            Run("goshim audit").Silent().Lines[2..]
        );
        Run("mkdir sub && cd sub && goshim audit").Silent().Prints("the rest of the repository");
        Run("goshim audit microsoft-1.22.12-1")
            .Silent()
            .Prints("not checked: the crypto back ends of Microsoft's build");
    }

    [Fact]
    public void With_no_list_of_releases_a_series_still_shows_what_none_of_its_patches_fixes()
    {
        Write("Dockerfile", "FROM golang:1.21\nFROM golang:1.22\n");
        Run("go version").Ok();
        Env["GOSHIM_SOURCES"] = "origin";
        Env["GOSHIM_ORIGIN"] = $"{Root}/nothing";
        Run("goshim audit")
            .Exits(1)
            .Prints("Dockerfile:1", "1 on a vulnerable Go", "not checked: which series are supported");
    }

    [Theory]
    [InlineData(".tools/go.mod", $"{Module}toolchain go1.22.3\n")]
    [InlineData("services/api/go.mod", $"{Module}toolchain go1.22.3\n")]
    [InlineData(".config/mise.toml", "[tools]\ngo = \"1.22.3\"\n")]
    [InlineData("docs/.go-version", "1.22.3\n")]
    public void A_file_anywhere_in_the_repository_is_a_finding_that_the_upgrade_fixes(string name, string text)
    {
        Write(name, text);
        Run("goshim audit").Exits(1).Prints($"{name}:").Says("goshim upgrade --pin");
        Run("goshim upgrade --pin && goshim audit").Ok().Never("not covered");
        Assert.Equal(text.Replace("1.22.3", "1.22.12"), Read(name));
    }

    [Fact]
    public void A_module_cache_and_an_installed_Go_are_no_projects()
    {
        const string Dependency = "gopath/pkg/mod/example.org/dep@v1.0.0/go.mod";
        Write(Dependency, $"{Module}toolchain go1.22.3\n");
        Write("sdk/VERSION", "go1.22.3");
        Write("sdk/src/runtime/extern.go", "");
        Write("sdk/src/go.mod", "module std\ngo 1.21\n");
        Run("goshim audit --recursive && goshim upgrade --recursive --pin").Ok().Prints("checked 1 module:");
        Assert.Contains("go1.22.3", Read(Dependency));
    }

    [Fact]
    public void A_folder_that_cannot_be_searched_is_one_row_with_the_true_cause()
    {
        const string Deep =
            "mkdir deep && cd deep && for n in $(seq 20); do mkdir $(printf %0250d 0) && cd -P 0*; done";
        Run($"mkdir $(printf 'caf\\351') && bash -c {Quote(Deep)}").Ok();
        var audit = Run("goshim audit --recursive");
        Run("rm -r deep caf*").Ok();
        audit
            .Exits(1)
            .Prints("its name is not UTF-8", "longer than the system allows", "checked 1 module", "2 more could not");
    }

    [Fact]
    public void Outside_a_project_only_the_recursive_audit_searches_and_it_lists_hidden_folders()
    {
        Write($"{User}/src/app/go.mod", $"{Module}toolchain go1.22.3\n");
        Write($"{User}/.cache/old/go.mod", $"{Module}toolchain go1.22.3\n");
        Folder = User;
        Run("goshim audit").Ok().Prints("only --recursive searches the subfolders");
        Run("goshim audit --recursive").Exits(1).Prints("checked 1 module:", "not checked: .cache");
    }

    [Fact]
    public void A_version_is_audited_as_named_and_a_slip_gets_no_all_clear()
    {
        Run("goshim audit 1.22.3 1.22").Exits(1).Prints("go1.22.3: 1 known", "go1.22.12: no known");
        Run("goshim audit 1.22.120").Fails("1.22.120");
        Run("goshim audit my-program").Fails("neither a file nor a Go version");
        Run("goshim audit go.mod").Fails("has no record of a Go that built it");
        Run("goshim audit 1.22 --all").IsMisuse();
    }

    [Fact]
    public void A_built_program_is_audited_by_the_Go_that_the_real_go_reads_in_it()
    {
        var testbed = Needs.Testbed();
        var programs = Directory.GetDirectories($"{testbed.Folder}/goroot").Select(root => $"{root}/bin/go").ToList();
        var byGo = Run($"{programs[0]} version {string.Join(' ', programs)}").Ok().Lines;
        var rows = Run($"goshim audit --json {string.Join(' ', programs)}").Exits(1).Json.AsArray();
        Assert.Equal(byGo, rows.Select(row => $"{row["file"]}: {row["toolchain"]}"));
    }

    [Fact]
    public void A_launch_reads_no_place()
    {
        Write("Dockerfile", "FROM golang:1.21\n");
        Write(Workflow, Steps("1.21"));
        Run("GOSHIM_LOG=debug go version").Ok().Prints("go1.22.12").Says("go.mod").Never("Dockerfile").Never(".github");
    }

    private static string Steps(params string[] versions) =>
        "jobs:\n  test:\n    steps:\n"
        + string.Concat(
            versions.Select(version => $"      - {{uses: actions/setup-go@v6, with: {{go-version: \"{version}\"}}}}\n")
        );
}
