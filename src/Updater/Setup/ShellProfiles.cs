using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Store;

namespace GoShim.Updater.Setup;

/// <summary>
/// Keeps one marked block at the end of each shell's start-up files, and notes in state.toml how to take it out again.
/// </summary>
public sealed class ShellProfiles(Home home, StateFile state, Surroundings surroundings, IReporter reporter) : IUserPath
{
    private const string Created = "created",
        Appended = "appended",
        AppendedAfterOpenLine = "appended-after-open-line",
        MadeFolder = "folder";
    private const string Begin = "# >>> goshim >>>\n",
        End = "# <<< goshim <<<\n";

    /// <param name="CreateFor">
    /// The shell whose presence is a reason to create the file; null to only ever edit it.
    /// </param>
    private sealed record Profile(string Path, Shell Shell, string? CreateFor);

    /// <returns>The files that changed.</returns>
    public List<string> Add()
    {
        List<string> changed = [];
        foreach (var (path, shell, _) in Profiles())
        {
            try
            {
                if (AddTo(path, Begin + ShellSyntax.Activation(shell, home, surroundings) + End))
                    changed.Add(path);
            }
            catch (Exception error) when (GoShimException.IsFileError(error))
            {
                reporter.Warn(
                    $"cannot edit {path}: {error.Message}",
                    "add the lines that `goshim env` prints to it yourself"
                );
            }
        }
        return changed;
    }

    public List<string> Remove()
    {
        List<string> changed = [];
        // The longest paths come first, so a folder is empty by the time that its turn comes.
        foreach (var (path, how) in state.All(StateTable.Setup).OrderByDescending(entry => entry.Key.Length).ToList())
        {
            if (how == MadeFolder)
                FileMoves.Try(() => Directory.Delete(path));
            else if (RemoveFrom(path, how))
                changed.Add(path);
        }
        return changed;
    }

    /// <summary>
    /// Login files as well as rc files: on macOS and Debian, the system's login script reorders or resets PATH.
    /// </summary>
    private IEnumerable<Profile> Profiles()
    {
        var user = surroundings.UserFolder
            ?? throw new GoShimException("cannot tell where your home folder is", "set HOME, or use --no-modify-path");
        var config = surroundings.Variable("XDG_CONFIG_HOME") is ['/', ..] chosen ? chosen : Path.Join(user, ".config");
        var zsh = surroundings.Variable("ZDOTDIR") is ['/', ..] dotFolder ? dotFolder : user;
        Profile[] candidates =
        [
            new(Path.Join(user, ".profile"), Shell.Posix, "sh"),
            // Creating either of these would stop bash from reading .profile.
            new(Path.Join(user, ".bash_profile"), Shell.Posix, null),
            new(Path.Join(user, ".bash_login"), Shell.Posix, null),
            new(Path.Join(user, ".bashrc"), Shell.Posix, "bash"),
            new(Path.Join(zsh, ".zshenv"), Shell.Posix, "zsh"),
            new(Path.Join(zsh, ".zprofile"), Shell.Posix, "zsh"),
            new(Path.Join(zsh, ".zshrc"), Shell.Posix, "zsh"),
            new(Path.Join(config, "fish", "config.fish"), Shell.Fish, "fish"),
            new(Path.Join(config, "powershell", "profile.ps1"), Shell.PowerShell, "pwsh"),
        ];
        return candidates.Where(file => File.Exists(file.Path) || (file.CreateFor is { } shell && HasShell(shell)));
    }

    /// <summary>A later set-up of another home takes the block over.</summary>
    private bool IsOfThisHome(string block) =>
        Enum.GetValues<Shell>()
            .Any(shell => block.Contains(ShellSyntax.Quote(shell, home.Bin), StringComparison.Ordinal));

    private bool HasShell(string name) =>
        name == "sh"
        || Path.GetFileName(surroundings.Variable("SHELL")) == name
        || Command.FindOnPath(name, surroundings.Variable("PATH")).Any();

    private bool AddTo(string path, string block)
    {
        var text = Read(path);
        var found = text is null ? null : FindBlock(text, path);
        var how = HowToAdd(path, text, hasBlock: found is not null);
        var lineBreak = how == AppendedAfterOpenLine ? "\n" : "";
        var updated = found is { } old ? text![..old.Start] + block + text[old.End..] : text + lineBreak + block;

        // The note goes first, so that a kill between the two leaves nothing that cannot be undone.
        var newFolders = Paths.Upwards(Path.GetDirectoryName(path)).TakeWhile(folder => !Directory.Exists(folder));
        foreach (var folder in newFolders.ToList())
            state.Set(StateTable.Setup, folder, MadeFolder);
        if (found is null || state.Get(StateTable.Setup, path) is null)
            state.Set(StateTable.Setup, path, how);
        if (updated == text)
            return false;
        Write(path, updated);
        return true;
    }

    private bool RemoveFrom(string path, string how)
    {
        if (Read(path) is not { } text || FindBlock(text, path) is not { } block || !IsOfThisHome(text[block]))
            return false;
        var before = text[..block.Start];
        var after = text[block.End..];
        var addedLineBreak = how == AppendedAfterOpenLine && after == "" && before != "";
        var rest = addedLineBreak ? before[..^1] : before + after;
        if (rest == "" && how == Created)
            File.Delete(path);
        else
            Write(path, rest);
        return true;
    }

    private static string HowToAdd(string path, string? text, bool hasBlock)
    {
        if (text is null && new FileInfo(path).LinkTarget is null)
            return Created;
        return text is [.., not '\n'] && !hasBlock ? AppendedAfterOpenLine : Appended;
    }

    private static Range? FindBlock(string text, string path)
    {
        var start = text.IndexOf(Begin.TrimEnd(), StringComparison.Ordinal);
        if (start < 0)
            return null;
        var lastLine = text.IndexOf(End.TrimEnd(), start, StringComparison.Ordinal);
        if (lastLine < 0)
            throw new GoShimException(
                $"goshim's block in {path} has lost its last line",
                $"put `{End.TrimEnd()}` back, or remove the block"
            );
        var lineBreak = text.IndexOf('\n', lastLine);
        return start..(lineBreak < 0 ? text.Length : lineBreak + 1);
    }

    // The rest of the file stays the same byte for byte, whatever its encoding.
    private static string? Read(string path) =>
        FileReader.Read(path, Limits.ModuleFile) is { } bytes ? NativeText.Decode(bytes) : null;

    private static void Write(string path, string text) =>
        AtomicFile.Write(AtomicFile.Followed(path), NativeText.Encode(text).AsSpan(..^1));
}
