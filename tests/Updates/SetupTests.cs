namespace GoShim.Tests.Updates;

[Trait("Runs", "Once")]
public sealed class SetupTests : Sandbox
{
    [Theory]
    [InlineData("dash", "-lc", ".profile")]
    [InlineData("bash", "-lc", ".bash_profile")]
    [InlineData("bash", "-ic", ".bashrc")]
    [InlineData("zsh", "-c", ".zshenv")]
    [InlineData("zsh", "-lic", ".zshrc")]
    [InlineData("fish", "-lc", ".config/fish/config.fish")]
    [InlineData("pwsh", "-c", ".config/powershell/profile.ps1")]
    public void A_new_shell_finds_goshim_ahead_of_a_Go_that_its_profile_put_first(
        string shell,
        string flags,
        string profile
    )
    {
        Borrow(shell);
        var system = PlaceGo($"{Root}/system", "go1.18.1") + "/bin";
        Write(
            $"{User}/{profile}",
            shell switch
            {
                "fish" => $"set -gx PATH {system} $PATH",
                "pwsh" => $"$env:PATH = '{system}:' + $env:PATH",
                _ => $"PATH={system}:$PATH",
            }
        );
        var ask = $"env -u GOSHIM_HOME {shell} {flags} 'go version' | grep 'go version'";
        Assert.Equal("go1.18.1", Reaches(ask));

        Env["GOSHIM_HOME"] = $"{Root}/it's $here";
        Run("goshim setup").Ok();
        Assert.Equal("go1.23.5", Reaches(ask));
        Assert.Equal(["go1.23.5"], Toolchains);
    }

    [Fact]
    public void A_second_run_changes_nothing_and_self_uninstall_restores_every_byte()
    {
        Env["SHELL"] = "/usr/bin/fish";
        Write($"{User}/dotfiles/bashrc", [.. "alias caf"u8, 0xE9, .. "=x\r\n# no final newline"u8]);
        Write($"{User}/.profile", "");
        Run($"cd {User} && chmod 640 dotfiles/bashrc && ln -s dotfiles/bashrc .bashrc").Ok();
        var pristine = Snapshot(User);

        Run("goshim setup").Ok();
        Assert.Equal("dotfiles/bashrc 640", Run($"cd {User} && echo $(readlink .bashrc) $(stat -Lc %a .bashrc)").Line);
        Assert.Equal("1", Run($"grep -ac '>>> goshim >>>' {User}/dotfiles/bashrc").Line);
        var once = Snapshot(User);
        Run($"goshim setup && {Home}/bin/goshim setup").Ok().Never("wrote");
        Assert.Equal(once, Snapshot(User));

        UseProxy();
        Run(
                $"go version && go version && goshim config set locked off && GOSHIM_SOURCES=origin go +1.21 version && {Home}/bin/goshim self-uninstall"
            )
            .Ok();
        Assert.Equal(pristine, Snapshot(User));
    }

    [Fact]
    public void Self_uninstall_keeps_what_the_user_put_in_the_home_or_added_to_a_profile()
    {
        string[] own =
        [
            "bin/mine",
            "cache/mine.tmp",
            "config.toml",
            "downloads/mine.zip",
            "notes.txt",
            "toolchains/go1.9/bin/go",
            "tools/build-0123456789abcdef/mine",
        ];
        Array.ForEach(own, name => Write($"{Home}/{name}", "# mine\n"));
        Run($"goshim setup && go version && echo 'export A=1' >>{User}/.profile && goshim self-uninstall")
            .Ok()
            .Says("kept what goshim did not make");
        Assert.Equal(own, Run($"cd {Home} && find * ! -type d | sort").Lines);
        Assert.Equal("export A=1\n", Read($"{User}/.profile"));
    }

    [Fact]
    public void At_a_terminal_self_uninstall_asks_first()
    {
        Run($"goshim setup && echo n | {Needs.Program("script")} -qec 'goshim self-uninstall' /dev/null")
            .Exits(1)
            .Prints("[y/N]", "nothing was removed");
        Run($"echo y | {Needs.Program("script")} -qec 'goshim self-uninstall' /dev/null").Ok();
        Assert.False(Exists(Home));
    }

    [Fact]
    public void In_GitHub_Actions_the_path_is_added_once_and_no_modify_path_touches_nothing()
    {
        Env["GITHUB_PATH"] = Write("github-path", "");
        Run("goshim setup --no-modify-path").Ok();
        Assert.Equal([".goshim"], Names(User));
        Assert.Equal("", Read("github-path"));
        Run("goshim setup && goshim setup").Ok();
        Assert.Equal($"{Home}/bin\n", Read("github-path"));
    }

    [Fact]
    public void Removing_one_home_leaves_the_block_of_another_that_was_set_up_later()
    {
        Run($"goshim setup && GOSHIM_HOME={Root}/second goshim setup && goshim self-uninstall").Ok();
        Assert.Contains($"{Root}/second/bin", Read($"{User}/.profile"));
    }

    [Fact]
    public void A_go_that_is_not_goshims_is_never_replaced()
    {
        WriteProgram($"{Home}/bin/go", "echo mine");
        Run("goshim setup").Fails("is not goshim's");
        Assert.Equal("mine", Run($"{Home}/bin/go").Line);
    }
}
