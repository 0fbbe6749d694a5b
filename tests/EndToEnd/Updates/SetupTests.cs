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
    [InlineData("tcsh", "-c", ".cshrc")]
    [InlineData("tcsh", "-ic", ".tcshrc")]
    [InlineData("nu", "-l -c", ".config/nushell/env.nu")]
    [InlineData("nu", "-l -c", ".config/nushell/config.nu")]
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
                "tcsh" => $"setenv PATH {system}:${{PATH}}",
                "nu" => $"$env.PATH = ($env.PATH | prepend {system})",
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

    [Theory]
    [InlineData("dash", "-lc", ".profile", "echo own $(go version)")]
    [InlineData("bash", "-ic", ".bashrc", "#!/bin/bash\necho own $(go version)")]
    [InlineData("zsh", "-c", ".zshenv", "echo own $(go version)")]
    [InlineData("fish", "-c", ".config/fish/config.fish", "echo own (go version)")]
    [InlineData("tcsh", "-c", ".cshrc", "echo own `go version`")]
    [InlineData("nu", "-l -c", ".config/nushell/env.nu", "print $'own (go version)'")]
    [InlineData("pwsh", "-c", ".config/powershell/profile.ps1", "\uFEFF\"own $(go version)\"")]
    public void The_users_own_start_up_lines_have_go(string shell, string flags, string profile, string line)
    {
        Borrow(shell);
        Write($"{User}/{profile}", line + "\n");
        var pristine = File.ReadAllBytes($"{User}/{profile}");
        Run($"goshim setup && rm {Bin}/go && {shell} {flags} exit").Ok().Prints("own go version go1.23.5");
        Run("goshim self-uninstall --yes").Ok();
        Assert.Equal(pristine, File.ReadAllBytes($"{User}/{profile}"));
    }

    [Theory]
    [InlineData("bash", "-ic", ".bashrc")]
    [InlineData("fish", "-c", ".config/fish/config.fish")]
    [InlineData("tcsh", "-c", ".cshrc")]
    [InlineData("nu", "-l -c", ".config/nushell/env.nu")]
    [InlineData("pwsh", "-c", ".config/powershell/profile.ps1")]
    public void Setup_and_doctor_give_the_line_that_puts_installed_programs_on_PATH(
        string shell,
        string flags,
        string profile
    )
    {
        Borrow(shell);
        Env["SHELL"] = $"{Bin}/{shell}";
        Env["GOPATH"] = $"{User}/it's go";
        WriteProgram($"{User}/it's go/bin/mine", "echo my program");
        var advice = Run("goshim setup").Ok().ErrLines.Single(line => line.Contains("`go install` puts programs in"));
        Run("goshim doctor").Prints(advice["goshim: ".Length..]);

        File.AppendAllText($"{User}/{profile}", advice.Split('`')[3] + "\n");
        Run($"{shell} {flags} 'mine; goshim doctor'").Prints("my program", "comes first").Never("`go install` puts");
    }

    [Theory]
    [InlineData("dash", "-lc")]
    [InlineData("zsh", "-c")]
    [InlineData("fish", "-c")]
    [InlineData("tcsh", "-c")]
    [InlineData("nu", "-l -c")]
    [InlineData("pwsh", "-c")]
    public void The_profile_that_setup_makes_works_under_another_home_path(string shell, string flags)
    {
        Borrow(shell);
        Run($"goshim setup && mv {User} '{Root}/moved on'").Ok();
        Env["HOME"] = $"{Root}/moved on";
        Run($"{shell} {flags} 'printenv PATH'").Ok().Prints($"{Root}/moved on/.goshim/bin:").Never(User);
    }

    [Fact]
    public void Zsh_is_asked_where_its_files_are()
    {
        Borrow("zsh");
        Write($"{User}/.zshenv", "echo hello\nZDOTDIR=$HOME/.config/zsh\n");
        Write($"{User}/.config/zsh/.zshrc", "PATH=/elsewhere:$PATH\n");
        Run("goshim setup").Ok();
        foreach (var flags in new[] { "-c", "-ic" })
            Assert.StartsWith($"{Home}/bin:", Run($"zsh {flags} 'printenv PATH'").Lines[^1]);
    }

    [Fact]
    public void A_bashrc_that_returns_early_serves_a_command_from_ssh_too()
    {
        Write($"{User}/.bashrc", "case $- in\n  *i*) ;;\n  *) return;;\nesac\nPATH=/elsewhere:$PATH\n");
        var pristine = Snapshot(User);
        Run("goshim setup").Ok();
        Run("goshim setup").Ok().Never("wrote");
        Assert.StartsWith($"{Home}/bin:", Run("SSH_CLIENT=x bash -c 'printenv PATH'").Line);
        Assert.StartsWith($"{Home}/bin:", Run("bash -ic 'printenv PATH'").Line);
        Run("goshim self-uninstall --yes").Ok();
        Assert.Equal(pristine, Snapshot(User));
    }

    [Fact]
    public void Self_uninstall_tells_the_profiles_that_it_restores_from_those_that_it_removes()
    {
        Borrow("fish");
        Write($"{User}/.bashrc", "# mine\n");
        var pristine = Snapshot(User);
        Run("goshim setup").Ok();
        string[] made = [$"{User}/.config/fish/config.fish", $"{User}/.config/fish"];

        var planned = Run("goshim self-uninstall --dry-run").Ok().Lines;
        Assert.Contains($"would restore {User}/.bashrc", planned);
        Assert.All(made, path => Assert.Contains($"would remove {path}", planned));

        var done = Run("goshim self-uninstall --yes").Ok().Lines;
        Assert.Contains($"restored {User}/.bashrc", done);
        Assert.All(made, path => Assert.Contains($"removed {path}", done));
        Assert.Equal(pristine, Snapshot(User));
    }

    [Fact]
    public void A_block_of_an_earlier_release_is_replaced()
    {
        var old =
            $"case \"${{PATH-}}:\" in '{Home}/bin':*) ;; *) export PATH='{Home}/bin'\"${{PATH:+:$PATH}}\" ;; esac";
        Write($"{User}/.profile", $"A=1\n# >>> goshim >>>\n{old}\n# <<< goshim <<<\nB=2\n");
        Run("goshim setup").Ok();
        Assert.Contains("\nA=1\nB=2\n# >>> goshim >>>\n", Read($"{User}/.profile"));
        Assert.DoesNotContain(User, Read($"{User}/.profile"));
    }

    [Fact]
    public void A_read_only_profile_and_an_unknown_login_shell_are_left_with_a_word()
    {
        Write($"{User}/.profile", "A=1\n");
        Run($"chmod 444 {User}/.profile && SHELL=/usr/bin/elvish goshim setup")
            .Ok()
            .Says(
                ".profile: it is read-only",
                "export PATH=\"$HOME\"'/.goshim/bin'",
                "your login shell, /usr/bin/elvish"
            );
        Assert.Equal("A=1\n", Read($"{User}/.profile"));
    }

    [Theory]
    [InlineData(".local/share/mise/installs/goshim/0.3.0", "mise upgrade goshim")]
    [InlineData(".asdf/installs/goshim/0.3.0/bin", "asdf install goshim latest")]
    [InlineData(".local/share/aquaproj-aqua/pkgs/github_release/goshim", "aqua update goshim")]
    public void A_version_managers_file_is_not_replaced_and_setup_outlives_it(string folder, string command)
    {
        Run($"install -D {NativeBinary.Path} {User}/{folder}/goshim").Ok();
        Run($"{User}/{folder}/goshim selfupdate").Fails(command);
        Run($"{User}/{folder}/goshim setup --no-modify-path && rm -r {User}/{folder} && {Home}/bin/go version").Ok();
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
                $"go version && go version && goshim config set locked off && GOSHIM_SOURCES=origin go +1.21 version && {Home}/bin/goshim self-uninstall --yes"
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
        Run($"goshim setup && go version && echo 'export A=1' >>{User}/.profile && goshim self-uninstall --yes")
            .Ok()
            .Says("kept these, which are yours");
        Assert.Equal(own, Run($"cd {Home} && find * ! -type d | sort").Lines);
        Assert.Equal("export A=1\n", Read($"{User}/.profile"));
    }

    [Theory]
    [InlineData("cp --remove-destination goshim $link")]
    [InlineData("rm $link && printf goshim >$link")]
    public void Setup_repairs_a_home_that_came_out_of_a_zip_without_modes_or_links(string flatten)
    {
        Run("goshim setup --no-modify-path && goshim install stable").Ok();
        Run($"cd {Home}/bin && for link in go gofmt go1.23.5; do {flatten}; done").Ok();
        Run($"find {Home} -type f -exec chmod 644 {{}} +").Ok();
        Env["GOSHIM_OFFLINE"] = "on";
        Run("goshim doctor").Exits(1).Prints("not executable", "goshim setup");

        Run("goshim setup --no-modify-path").Ok().Prints($"wrote {Home}/toolchains/go1.23.5");
        Run($"PATH={Home}/bin:/usr/bin:/bin && go version && gofmt && go1.23.5 version && goshim doctor").Ok();
        Run("goshim setup --no-modify-path").Ok().Never("wrote");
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
        Run($"goshim setup && GOSHIM_HOME={Root}/second goshim setup && goshim self-uninstall --yes").Ok();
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
