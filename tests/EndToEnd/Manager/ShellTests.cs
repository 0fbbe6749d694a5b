namespace GoShim.Tests.Manager;

/// <summary>`env` and `completions`, in the real shells.</summary>
[Trait("Runs", "Once")]
public sealed class ShellTests : Sandbox
{
    [Theory]
    [InlineData("dash", "eval \"$(goshim env sh)\"; eval \"$(goshim env sh)\"; printenv GOSHIM_HOME PATH")]
    [InlineData("bash", "eval \"$(goshim env bash)\"; printenv GOSHIM_HOME PATH")]
    [InlineData("zsh", "eval \"$(goshim env zsh)\"; printenv GOSHIM_HOME PATH")]
    [InlineData("fish", "goshim env fish | source; goshim env fish | source; printenv GOSHIM_HOME PATH")]
    [InlineData("tcsh", "eval \"`goshim env tcsh`\"; eval \"`goshim env tcsh`\"; printenv GOSHIM_HOME; printenv PATH")]
    [InlineData("nu", "nu -c ((goshim env nu) + \"\\n\" + (goshim env nu) + \"\\nprintenv GOSHIM_HOME PATH\")")]
    [InlineData("pwsh", "goshim env powershell | Out-String | Invoke-Expression; printenv GOSHIM_HOME PATH")]
    public void Env_puts_bin_first_once_and_its_path_stays_text(string shell, string script)
    {
        Borrow(shell);
        Env["LANG"] = "C.UTF-8";
        Env["GOSHIM_HOME"] = $"{Root}/it's \u2019$(touch ran) `touch ran` \"a\" \\ * \u00E9";
        var lines = Run($"{shell} -c {Quote(script)}").Ok().Lines;
        Assert.Equal(Home, lines[0]);
        Assert.StartsWith($"{Home}/bin:", lines[1]);
        Assert.Single(lines[1].Split(':'), $"{Home}/bin");
        Assert.False(Exists("ran"));
    }

    [Fact]
    public void The_lines_for_PowerShell_are_ASCII() =>
        Assert.True(Ascii.IsValid(Run($"GOSHIM_HOME={Root}/Jos\u00E9\U0001F600 goshim env powershell").Line));

    [Theory]
    [InlineData(
        "bash",
        """eval "$(goshim completions bash)"; read -ra COMP_WORDS <<<"$LINE"; [[ $LINE == *' ' ]] && COMP_WORDS+=(''); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); $(complete -p goshim | grep -o _goshim); printf '%s\n' "${COMPREPLY[@]}" """
    )]
    [InlineData("fish", "goshim completions fish | source; complete -C $LINE")]
    [InlineData(
        "nu",
        "(goshim completions nu) + (char newline) + $env.LINE | save -f line.nu; nu --ide-complete (open --raw line.nu | str length) line.nu | from json | get completions | to text"
    )]
    [InlineData(
        "pwsh",
        "goshim completions powershell | Out-String | Invoke-Expression; (TabExpansion2 $env:LINE $env:LINE.Length).CompletionMatches.CompletionText"
    )]
    public void Completions_offer_commands_flags_and_installed_versions(string shell, string script)
    {
        Borrow(shell);
        Run("goshim install 1.22.3 1.21.0").Ok();
        foreach (
            var (line, expected) in new[]
            {
                ("goshim un", "uninstall unlink unpin"),
                ("goshim uninstall ", "1.21.0 1.22.3"),
                ("goshim tool s", "search sync"),
                ("goshim gc --d", "--dry-run"),
            }
        )
            Assert.Equal(
                expected.Split(' '),
                Run($"LINE='{line}' {shell} -c {Quote(script)}").Ok().Lines.Order(StringComparer.Ordinal)
            );
    }

    [Fact]
    public void Tab_completes_in_an_interactive_zsh()
    {
        Borrow("zsh");
        Write(
            "drive.zsh",
            """
            zmodload zsh/zpty
            zpty shell zsh -fi
            zpty -w shell 'autoload -U compinit; compinit -u -D; eval "$(goshim completions zsh)"; echo RE"ADY"'
            zpty -r shell seen '*READY*'
            zpty -w shell $'goshim unins\t\t; echo DO"NE"'
            zpty -r shell seen '*DONE*'
            print -r -- $seen
            """
        );
        Run("goshim install 1.22.3 && TERM=dumb zsh drive.zsh").Ok().Prints("removed go1.22.3");
    }

    [Fact]
    public void A_name_from_a_repository_is_offered_only_if_it_is_plain()
    {
        Write("go-toolchain.toml", "[tasks]\ntest = 'x'\n'$(touch ran)' = 'x'\n");
        Assert.Equal(["test"], Run("goshim __complete task =").Lines);
    }
}
