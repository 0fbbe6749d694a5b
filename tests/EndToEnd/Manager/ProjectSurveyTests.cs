namespace GoShim.Tests.Manager;

/// <summary>The projects that `audit --recursive` and `upgrade --recursive` could miss, or should not edit.</summary>
[Trait("Runs", "Once")]
public sealed class ProjectSurveyTests : Sandbox
{
    private const string Module = "module m\n\ngo 1.22.0\n";
    private const string Audit = "goshim audit --recursive";
    private const string Upgrade = "goshim upgrade --recursive --pin";

    public ProjectSurveyTests() =>
        Site.ServeVulnerabilities([
            FakeVulnerabilities.Entry("GO-1", "stdlib", """{"introduced":"0"},{"fixed":"1.22.12"}"""),
        ]);

    [Fact]
    public void A_module_that_the_workspace_does_not_use_goes_by_its_own_files()
    {
        Write(".git/HEAD", "");
        Write("go.work", "go 1.23.5\nuse ./member\n");
        Write("member/go.mod", $"{Module}toolchain go1.22.3\n");
        Write("tools/go.mod", $"{Module}toolchain go1.22.3\n");
        Run("cd tools && GOWORK=off goshim lock").Ok();

        Run(Audit).Exits(1).Prints("tools/go.mod:4", "checked 2 modules and 1 other place: 2 on a vulnerable Go");
        Run(Upgrade).Ok();
        Assert.Equal($"{Module}toolchain go1.22.12\n", Read("member/go.mod"));
        Run("cd tools && export GOWORK=off && goshim lock --check && go version").Ok().Prints("go1.22.12");
    }

    [Fact]
    public void A_workspace_above_the_repositories_does_not_hide_them()
    {
        Write("go.work", "go 1.23.5\nuse ./clone\n");
        Write("clone/.git/HEAD", "");
        Write("clone/go.mod", "module m\ngo 1.22.0\ntoolchain go1.22.3\n");
        Run(Audit).Exits(1).Prints("clone/go.mod:3");
        Run(Upgrade).Ok();
        Assert.Contains("toolchain go1.22.12", Read("clone/go.mod"));
    }

    [Fact]
    public void A_workspace_above_the_folder_is_audited_if_it_uses_a_module_there_and_is_not_edited()
    {
        const string Workspace = "go 1.22.0\ntoolchain go1.22.3\nuse ./submodule\n";
        Write("go.work", Workspace);
        Write("submodule/.git", "gitdir: elsewhere");
        Write("submodule/go.mod", Module);
        Run($"cd submodule && {Audit}").Exits(1).Prints("../go.work");
        Run($"cd submodule && {Upgrade}").Ok().Prints("that file is outside this folder");
        Assert.Equal(Workspace, Read("go.work"));
        Run($"cd submodule && GOWORK=off {Audit}").Ok().Prints("checked 1 module");
    }

    [Fact]
    public void A_workspace_keeps_its_lock_although_it_does_not_use_the_module_beside_it()
    {
        Write("go.mod", "module m\ngo 1.22.3\n");
        Write("go.work", "go 1.23.5\nuse ./member\n");
        Write("member/go.mod", Module);
        Run("goshim lock").Ok();
        var lockFile = Read("go-toolchain.lock");
        Run($"{Upgrade} && goshim pin 1.23.5 --in go.mod").Ok();
        Assert.Equal(lockFile, Read("go-toolchain.lock"));
    }

    [Fact]
    public void A_file_that_GOWORK_names_decides_for_one_upgrade_and_not_for_a_survey()
    {
        var elsewhere = Write($"{Root}/elsewhere/other.work", "go 1.22.0\ntoolchain go1.22.3\n");
        Write("go.work", "go 1.22.0\ntoolchain go1.22.3\nuse ./member\n");
        Write("member/go.mod", Module);
        Env["GOWORK"] = elsewhere;
        Run(Upgrade).Ok();
        Assert.Contains("toolchain go1.22.12", Read("go.work"));
        Assert.Equal("go 1.22.0\ntoolchain go1.22.3\n", Read(elsewhere));
        Run("goshim upgrade --pin").Ok();
        Assert.Contains("toolchain go1.22.12", Read(elsewhere));
    }

    [Fact]
    public void A_damaged_module_is_an_error_although_another_file_decides()
    {
        Write("go.work", "go 1.23.5\nuse ./conflict\n");
        Write("conflict/go.mod", $"{Module}<<<<<<< HEAD\n");
        Write("pinned/go.mod", "module m\ngo banana\n");
        Write("pinned/.go-version", "1.23.5");
        foreach (var command in new[] { Audit, "goshim why --all" })
            Run(command).Exits(1).Prints("conflict/go.mod:4: the file has a merge conflict", "is not a Go version");
    }

    [Fact]
    public void A_workspace_whose_modules_all_have_pins_is_a_project_of_its_own()
    {
        Write("go.work", "go 1.22.0\ntoolchain go1.22.3\nuse ./a\n");
        Write("a/go.mod", Module);
        Write("a/.go-version", "1.22.12");
        Run(Audit).Exits(1).Prints("go.work:2");
        Run(Upgrade).Ok();
        Assert.Equal("go1.22.12", Reaches());
    }

    [Theory]
    [InlineData("go.mod", "module m\n<<<<<<< HEAD\ngo 1.22.3\n=======\ngo 1.22.12\n>>>>>>> other\n")]
    [InlineData(".tool-versions", "node 20\n<<<<<<< HEAD\ngolang 1.22.3\n=======\ngolang 1.22.12\n>>>>>>> other\n")]
    public void A_file_with_a_merge_conflict_is_an_error_and_is_not_edited(string file, string text)
    {
        Write("go.mod", Module);
        Write(file, text);
        var problem = $"{file}:2: the file has a merge conflict";
        foreach (var command in new[] { Audit, Upgrade, "goshim why --all" })
            Run(command).Exits(1).Prints(problem);
        Run("goshim upgrade --pin").Exits(1).Says(problem);
        Run($"goshim pin 1.22.12 --in {file}").Fails(problem);
        Assert.Equal(text, Read(file));
    }

    [Fact]
    public void An_overridden_file_in_any_module_moves_although_the_project_does_not()
    {
        Write(".git/HEAD", "");
        Write(".go-version", "1.22.12");
        Write("my module/go.mod", $"{Module}toolchain go1.22.3\n");
        Run(Upgrade).Silent();
        Assert.Equal($"{Module}toolchain go1.22.12\n", Read("my module/go.mod"));
    }

    [Fact]
    public void A_pin_file_outside_the_folder_and_its_repositories_is_not_edited()
    {
        Write(".tool-versions", "golang 1.22.3\n");
        Write("clones/old/.git/HEAD", "");
        Write("clones/old/go.mod", "module m\ngo 1.19\n");
        Run($"cd clones && {Upgrade}").Ok().Prints("not moved", "that file is outside this folder");
        Assert.Equal("golang 1.22.3\n", Read(".tool-versions"));
    }

    [Fact]
    public void A_floor_that_no_source_has_is_an_error_and_not_a_hint_to_upgrade_again()
    {
        Write("go.mod", Module);
        Write(".go-version", "1.22.3");
        Env["GOSHIM_OLDEST"] = "1.22.13";
        const string Problem = "the newest that a source has is go1.22.12";
        Run("goshim upgrade --pin").Exits(1).Says(Problem).Never("run `goshim upgrade");
        Run(Upgrade).Exits(1).Prints(Problem);
    }

    [Fact]
    public void A_forbidden_project_is_listed_although_it_has_no_vulnerability()
    {
        Write("go.mod", Module);
        Write(".go-version", "1.22.12");
        Run($"GOSHIM_OLDEST=1.23.5 {Audit}").Ok().Prints(".go-version:1", "forbidden by the `oldest` setting");
    }

    [Fact]
    public void A_lock_file_keeps_its_CRLF_line_endings()
    {
        Write("go.mod", Module);
        Write(".go-version", "1.22.3");
        Run("goshim lock").Ok();
        Write("go-toolchain.lock", Read("go-toolchain.lock").Replace("\n", "\r\n"));
        Run(Upgrade).Ok();
        var lockFile = Read("go-toolchain.lock");
        Assert.Contains("go1.22.12", lockFile);
        Assert.Equal(lockFile.ReplaceLineEndings("\r\n"), lockFile);
    }

    [Fact]
    public void A_dry_run_promises_no_edit_that_the_real_run_refuses()
    {
        Write("linked/go.mod", Module);
        Write("version.txt", "1.22.3");
        Write("read-only/go.mod", "module m\ngo 1.22.0\ntoolchain go1.22.3\n");
        Run("ln -s ../version.txt linked/.go-version && chmod 555 read-only").Ok();
        var dryRun = Run($"{Unprivileged} {Upgrade} --dry-run");
        Run("chmod 755 read-only").Ok();
        dryRun.Exits(1).Prints("does not write through it", "read-only/go.mod: permission denied").Never("would move");
    }

    [Fact]
    public void A_project_that_changes_during_another_projects_download_is_left_as_it_is_now()
    {
        foreach (var name in new[] { "a", "b" })
        {
            Write($"{name}/go.mod", Module);
            Write($"{name}/.go-version", "1.22.3");
        }
        Site.OnArchives(reply =>
        {
            Write("b/.go-version", "1.23.5");
            return reply;
        });
        Run($"{Upgrade} | tr -s ' '").Prints("not moved b/.go-version:1", "was edited while this command ran");
        Assert.Equal("1.23.5", Read("b/.go-version"));
    }
}
