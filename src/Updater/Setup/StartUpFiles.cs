using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Shells;

namespace GoShim.Updater.Setup;

/// <summary>A file that a shell reads as it starts.</summary>
/// <param name="CreateFor">The shells whose presence is a reason to create it; none to only ever edit it.</param>
internal sealed record StartUpFile(string Path, Shell Shell, params string[] CreateFor);

/// <summary>
/// Finds where the user's shells read their settings. Login files count as well as rc files: on macOS and Debian, the
/// system's login script reorders or resets PATH.
/// </summary>
internal sealed class StartUpFiles(TrackedEnvironment environment, string user)
{
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(5);

    private string? ChosenConfigFolder => AbsoluteVariable("XDG_CONFIG_HOME");

    private string ConfigFolder => ChosenConfigFolder ?? Path.Join(user, ".config");

    /// <summary>Those that are there, and those to make.</summary>
    public IEnumerable<StartUpFile> All()
    {
        StartUpFile[] candidates =
        [
            new(Path.Join(user, ".profile"), Shell.Posix, "sh"),
            // Creating either of these would stop bash from reading .profile.
            new(Path.Join(user, ".bash_profile"), Shell.Posix),
            new(Path.Join(user, ".bash_login"), Shell.Posix),
            new(Path.Join(user, ".bashrc"), Shell.Posix, "bash"),
            .. OfZsh(),
            new(Path.Join(ConfigFolder, "fish", "config.fish"), Shell.Fish, "fish"),
            new(Path.Join(ConfigFolder, "powershell", "profile.ps1"), Shell.PowerShell, "pwsh"),
            .. OfNu(),
            // Creating .tcshrc would stop tcsh from reading .cshrc.
            new(Path.Join(user, ".tcshrc"), Shell.Csh),
            new(Path.Join(user, ".cshrc"), Shell.Csh, File.Exists(Path.Join(user, ".tcshrc")) ? [] : ["tcsh", "csh"]),
            new(Path.Join(user, ".login"), Shell.Csh),
        ];
        return candidates
            .Where(file => File.Exists(file.Path) || file.CreateFor.Any(Has))
            .DistinctBy(file => file.Path);
    }

    /// <summary>
    /// ZDOTDIR is often set by the first .zshenv, and then a new login reads that one and not the other.
    /// </summary>
    private StartUpFile[] OfZsh()
    {
        var folder = AskZsh() ?? AbsoluteVariable("ZDOTDIR") ?? user;
        return
        [
            new(Path.Join(folder, ".zshenv"), Shell.Posix, "zsh"),
            new(Path.Join(user, ".zshenv"), Shell.Posix),
            new(Path.Join(folder, ".zprofile"), Shell.Posix, "zsh"),
            new(Path.Join(folder, ".zshrc"), Shell.Posix, "zsh"),
        ];
    }

    /// <summary>A new config.nu would take the place of an older nushell's default one.</summary>
    private StartUpFile[] OfNu()
    {
        var usual = OperatingSystem.IsMacOS() ? Path.Join(user, "Library", "Application Support") : ConfigFolder;
        var folder = Path.Join(ChosenConfigFolder ?? usual, "nushell");
        return [new(Path.Join(folder, "env.nu"), Shell.Nu, "nu"), new(Path.Join(folder, "config.nu"), Shell.Nu)];
    }

    /// <returns>Its ZDOTDIR, which need not be exported; null if it has none, or does not say.</returns>
    private string? AskZsh()
    {
        if (ProgramOf("zsh") is not { } zsh)
            return null;
        using var limit = new CancellationTokenSource(IdleTimeout);
        try
        {
            var question = new Command(zsh, ["-c", "print -r -- $'\\n'$ZDOTDIR"], []) { Folder = user };
            var answer = ChildProcess.Capture(question, limit.Token).Output.Split('\n');
            return answer is [.., ['/', ..] folder, ""] ? folder : null;
        }
        catch (Exception error) when (error is GoShimException or OperationCanceledException)
        {
            return null;
        }
    }

    private bool Has(string shell) => shell == "sh" || ProgramOf(shell) is not null;

    private string? ProgramOf(string shell)
    {
        var login = Shell.LoginProgram(environment);
        return Path.GetFileName(login) == shell
            ? login
            : Command.FindOnPath(shell, environment.Variable("PATH")).FirstOrDefault();
    }

    private string? AbsoluteVariable(string name) => environment.Variable(name) is ['/', ..] path ? path : null;
}
