using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;

namespace GoShim.Updater.Setup;

public enum Shell
{
    Posix,
    Fish,
    PowerShell,
}

/// <summary>
/// The lines that put goshim first on PATH, in each shell's language. Paths are quoted, so they stay text.
/// </summary>
public static class ShellSyntax
{
    /// <summary>Reads a shell's name or path.</summary>
    public static Shell? Parse(string name) =>
        Path.GetFileNameWithoutExtension(name).ToLowerInvariant() switch
        {
            "sh" or "bash" or "zsh" or "dash" or "ksh" or "ash" => Shell.Posix,
            "fish" => Shell.Fish,
            "powershell" or "pwsh" => Shell.PowerShell,
            _ => null,
        };

    public static string Quote(Shell shell, string text) =>
        shell switch
        {
            Shell.Posix => $"'{text.Replace("'", @"'\''")}'",
            Shell.Fish => $"'{text.Replace(@"\", @"\\").Replace("'", @"\'")}'",
            // PowerShell takes typographic quotes for plain ones.
            _ =>
                $"'{string.Concat(text.Select(letter => letter is '\'' or (>= '\u2018' and <= '\u201B') ? $"{letter}{letter}" : $"{letter}"))}'",
        };

    public static string Activation(Shell shell, Home home, Surroundings surroundings)
    {
        if (home.Bin.Contains(Path.PathSeparator))
            throw new GoShimException(
                $"{home.Bin} cannot be on PATH, because it holds a '{Path.PathSeparator}'",
                $"set {Home.Variable} to another folder"
            );
        var (bin, root) = (Quote(shell, home.Bin), Quote(shell, home.Root));
        var (setHome, setPath) = shell switch
        {
            Shell.Posix => (
                $"export {Home.Variable}={root}",
                $"case \"${{PATH-}}:\" in {bin}:*) ;; *) export PATH={bin}\"${{PATH:+:$PATH}}\" ;; esac"
            ),
            Shell.Fish => (
                $"set -gx {Home.Variable} {root}",
                $"test \"$PATH[1]\" = {bin}; or set -gx PATH {bin} $PATH"
            ),
            _ => (
                $"$env:{Home.Variable} = {root}",
                $"if (\"$env:PATH\".Split([IO.Path]::PathSeparator)[0] -cne {bin}) {{ $env:PATH = {bin} + [IO.Path]::PathSeparator + $env:PATH }}"
            ),
        };
        return (Paths.Same(home.Root, Home.Default(surroundings)) ? "" : setHome + "\n") + setPath + "\n";
    }
}
