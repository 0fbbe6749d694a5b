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

    /// <summary>The shell that $SHELL names, else the system's usual one.</summary>
    public static Shell OfUser(Surroundings surroundings) =>
        Parse(surroundings.Variable("SHELL") ?? "") ?? (OperatingSystem.IsWindows() ? Shell.PowerShell : Shell.Posix);

    /// <summary>One line to type that runs <see cref="Activation"/> in the shell at hand.</summary>
    public static string ActivationCommand(Home home, Surroundings surroundings)
    {
        var shell = OperatingSystem.IsWindows() ? Shell.PowerShell : OfUser(surroundings);
        var program = Quote(shell, home.Program("goshim"));
        return shell switch
        {
            Shell.Fish => $"{program} env fish | source",
            Shell.PowerShell => $"& {program} env powershell | Out-String | iex",
            _ => $"eval \"$({program} env sh)\"",
        };
    }

    public static string Quote(Shell shell, string text) =>
        shell switch
        {
            Shell.Posix => $"'{text.Replace("'", @"'\''")}'",
            Shell.Fish => $"'{text.Replace(@"\", @"\\").Replace("'", @"\'")}'",

            _ => $"'{string.Concat(text.Select(EscapeForPowerShell))}'",
        };

    public static string Activation(Shell shell, Home home, Surroundings surroundings)
    {
        if (home.Bin.Contains(Path.PathSeparator))
            throw new GoShimException(
                $"{home.Bin} cannot be on PATH, because it holds a '{Path.PathSeparator}'",
                $"set {Home.Variable} to another folder"
            );
        var setHome = home.IsDefault(surroundings) ? "" : SetHome(shell, Quote(shell, home.Root)) + "\n";
        return setHome + PutFirstOnPath(shell, Quote(shell, home.Bin)) + "\n";
    }

    private static string SetHome(Shell shell, string root) =>
        shell switch
        {
            Shell.Posix => $"export {Home.Variable}={root}",
            Shell.Fish => $"set -gx {Home.Variable} {root}",
            _ => $"$env:{Home.Variable} = {root}",
        };

    private static string PutFirstOnPath(Shell shell, string bin) =>
        shell switch
        {
            Shell.Posix => $"case \"${{PATH-}}:\" in {bin}:*) ;; *) export PATH={bin}\"${{PATH:+:$PATH}}\" ;; esac",
            Shell.Fish => $"test \"$PATH[1]\" = {bin}; or set -gx PATH {bin} $PATH",
            _ => $"if (\"$env:PATH\".Split([IO.Path]::PathSeparator)[0] -cne {bin}) "
                + $"{{ $env:PATH = {bin} + [IO.Path]::PathSeparator + $env:PATH }}",
        };

    // PowerShell takes typographic quotes for plain ones.
    private static string EscapeForPowerShell(char letter) =>
        letter is '\'' or (>= '\u2018' and <= '\u201B') ? $"{letter}{letter}" : $"{letter}";
}
