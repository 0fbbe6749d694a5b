using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Processes;
using GoShim.Core.Shells;

namespace GoShim.Updater.Setup;

/// <summary>A file that a shell reads as it starts.</summary>
/// <param name="CreateFor">
/// The file is created if one of these shells is installed. If the list is empty, the file is only edited, and never
/// created.
/// </param>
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

    /// <summary>The start-up files that exist, and those that should be created.</summary>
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
    /// Includes both ~/.zshenv and $ZDOTDIR/.zshenv. ZDOTDIR is often set in ~/.zshenv, and a new login then reads only
    /// ~/.zshenv.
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

    /// <summary>
    /// config.nu is never created, because in an older nushell it would replace the default configuration.
    /// </summary>
    private StartUpFile[] OfNu()
    {
        var usual = OperatingSystem.IsMacOS() ? Path.Join(user, "Library", "Application Support") : ConfigFolder;
        var folder = Path.Join(ChosenConfigFolder ?? usual, "nushell");
        return [new(Path.Join(folder, "env.nu"), Shell.Nu, "nu"), new(Path.Join(folder, "config.nu"), Shell.Nu)];
    }

    /// <returns>zsh's ZDOTDIR, which may not be exported; null if it is not set, or zsh does not answer.</returns>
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
