namespace GoShim.Tests.Manager;

/// <summary>What `why` and `doctor` say about other programs that choose a Go.</summary>
[Trait("Runs", "Once")]
public sealed class OtherManagerTests : Sandbox
{
    [Theory]
    [InlineData("mise.toml")]
    [InlineData("mise.local.toml")]
    [InlineData(".config/mise.toml")]
    public void A_file_that_gives_mise_another_Go_is_named_and_changes_nothing(string file)
    {
        Write(".tool-versions", "golang 1.22.3\n");
        Write(file, "[tools]\ngo = '1.23.0'\n");
        var disagreement = $"mise uses 1.23.0 here, from {Work}/{file}:2, but goshim uses 1.22.3";
        Assert.Equal("go1.22.3", Reaches());
        Run("goshim why").Ok().Prints(disagreement);
        Run("goshim doctor").Prints($"note     mise: {disagreement}");

        Write(file, "[tools]\ngo = '1.22.3'\n");
        Run("goshim why; goshim doctor").Never("mise uses");
    }

    [Theory]
    [InlineData(".local/share/mise/installs/go/1.22.3/bin", "mise", "disable_tools go", "disable_tools go")]
    [InlineData(".local/share/mise/shims", "mise", "disable_tools go", "disable_tools go")]
    [InlineData(".asdf/shims", "asdf", "run `goshim setup`", "`set-env` line")]
    [InlineData(".goenv/shims", "goenv", "run `goshim setup`", "GOENV_DISABLE_GOROOT=1")]
    [InlineData("brew/Cellar/go/1.22.3/bin", "Homebrew", "run `goshim setup`", "unset GOROOT")]
    [InlineData("envs/work/bin", "conda", "activate.d/zz-goshim.sh", "activate.d/zz-goshim.sh")]
    public void Doctor_names_the_owner_of_a_Go_that_comes_first(
        string folder,
        string owner,
        string pathFix,
        string goRootFix
    )
    {
        UseHomeOnPath();
        Write($"{User}/envs/work/conda-meta/history", "");
        var bin = Path.GetDirectoryName(WriteProgram($"{User}/{folder}/go", ""));
        Run($"PATH={bin}:$PATH goshim doctor").Exits(1).Prints($"go, which belongs to {owner}, comes before", pathFix);
        Run($"GOROOT={bin} goshim doctor").Exits(1).Prints($"which belongs to {owner}; goshim overrides it", goRootFix);
    }

    [Fact]
    public void Setup_comes_before_a_manager_that_was_added_later_and_its_programs_stay_on_PATH()
    {
        WriteProgram($"{User}/.asdf/shims/go", "echo go version of asdf");
        WriteProgram($"{User}/.asdf/shims/mine", "echo my program");
        Run($"goshim setup && echo 'PATH={User}/.asdf/shims:$PATH' >>{User}/.bashrc").Ok();
        Run("bash -ic 'goshim doctor'").Exits(1).Prints("belongs to asdf", "run `goshim setup`");
        Run("goshim setup && bash -ic 'goshim doctor && go version && mine'").Ok().Prints("go1.23.5", "my program");
    }

    [Fact]
    public void The_fix_for_the_real_mise_keeps_the_programs_that_were_installed_under_it()
    {
        Borrow("mise");
        (Env["MISE_OFFLINE"], Env["MISE_DISABLE_UPDATE_CHECK"], Env["SHELL"]) = ("1", "1", "/bin/bash");
        var go = PlaceGo($"{User}/.local/share/mise/installs/go/1.22.3", "go1.22.3");
        WriteProgram($"{go}/bin/mine", "echo my program");
        Write($"{User}/.config/mise/config.toml", "[tools]\ngo = '1.22.3'\n");
        Run($"goshim setup && echo 'eval \"$(mise activate bash)\"' >>{User}/.bashrc").Ok();

        var fix = Run("bash -ic 'goshim doctor'").Exits(1).Lines.First(line => line.Contains("fix: "));
        foreach (var step in fix.Split('`').Where((_, index) => index % 2 == 1))
            Run(step.StartsWith("export", StringComparison.Ordinal) ? $"echo {Quote(step)} >>{User}/.bashrc" : step)
                .Ok();
        Run("bash -ic 'goshim doctor && go version && mine'").Ok().Prints("go1.23.5", "my program");
        Assert.True(Exists($"{go}/bin/mine"));
    }

    [Fact]
    public void Doctor_begins_with_what_a_bug_report_needs_and_no_credential()
    {
        Run("goshim config set timeout 9").Ok();
        Env["GOSHIM_MIRROR"] = $"{Site.Url.Replace("//", "//me:secret@")}/mirror/?token=secret";
        var version = Run("goshim --version").Line.Split(' ')[1];
        var report = Run("goshim doctor | tr -s ' '").Never("secret");
        Assert.Equal($"goshim {version}", report.Lines[0]);
        report.Prints(
            "platform linux/",
            $"home folder {Home}",
            $"timeout = 9, from {Home}/config.toml:3",
            "from GOSHIM_MIRROR"
        );
        Env["GOSHIM_ORIGIN"] = "ftp://127.0.0.1/go/?token=secret";
        Run("goshim doctor").Exits(1).Prints("is not a value for `origin`").Never("secret");
    }
}
