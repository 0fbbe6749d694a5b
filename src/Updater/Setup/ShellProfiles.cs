using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Store;

namespace GoShim.Updater.Setup;

/// <summary>
/// Keeps one marked block at the end of each shell's start-up files, and notes in state.toml how to take it out again.
/// </summary>
internal sealed class ShellProfiles(Engine engine)
{
    private const string Created = "created",
        Appended = "appended",
        AppendedAfterOpenLine = "appended-after-open-line",
        MadeFolder = "folder";
    private const string Begin = "# >>> goshim >>>\n",
        End = "# <<< goshim <<<\n";
    private readonly Surroundings surroundings = engine.Surroundings;

    /// <returns>The files that changed.</returns>
    public List<string> Add()
    {
        List<string> changed = [];
        foreach (var (path, shell) in Files())
        {
            try
            {
                if (AddTo(path, Begin + ShellSyntax.Activation(shell, engine.Home, surroundings) + End))
                    changed.Add(path);
            }
            catch (Exception error) when (GoShimException.IsFileError(error))
            {
                engine.Reporter.Warn(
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
        foreach (
            var (path, how) in engine.State.All(StateTable.Setup).OrderByDescending(entry => entry.Key.Length).ToList()
        )
        {
            if (how == MadeFolder)
            {
                FileMoves.Try(() => Directory.Delete(path));
            }
            else if (Read(path) is { } text && Find(text, path) is var (start, end) && IsOfThisHome(text[start..end]))
            {
                var rest =
                    text[..(how == AppendedAfterOpenLine && end == text.Length && start > 0 ? start - 1 : start)]
                    + text[end..];
                if (rest == "" && how == Created)
                    File.Delete(path);
                else
                    Write(path, rest);
                changed.Add(path);
            }
        }
        return changed;
    }

    /// <summary>
    /// Login files as well as rc files: on macOS and Debian, the system's login script reorders or resets PATH.
    /// </summary>
    private IEnumerable<(string Path, Shell Shell)> Files()
    {
        var user = surroundings.UserFolder
            ?? throw new GoShimException("cannot tell where your home folder is", "set HOME, or use --no-modify-path");
        var config = surroundings.Variable("XDG_CONFIG_HOME") is ['/', ..] chosen ? chosen : Path.Join(user, ".config");
        var zsh = surroundings.Variable("ZDOTDIR") is ['/', ..] dotFolder ? dotFolder : user;
        (string Path, Shell Shell, string? CreateFor)[] candidates =
        [
            (Path.Join(user, ".profile"), Shell.Posix, "sh"),
            // Creating either of these would stop bash from reading .profile.
            (Path.Join(user, ".bash_profile"), Shell.Posix, null),
            (Path.Join(user, ".bash_login"), Shell.Posix, null),
            (Path.Join(user, ".bashrc"), Shell.Posix, "bash"),
            (Path.Join(zsh, ".zshenv"), Shell.Posix, "zsh"),
            (Path.Join(zsh, ".zprofile"), Shell.Posix, "zsh"),
            (Path.Join(zsh, ".zshrc"), Shell.Posix, "zsh"),
            (Path.Join(config, "fish", "config.fish"), Shell.Fish, "fish"),
            (Path.Join(config, "powershell", "profile.ps1"), Shell.PowerShell, "pwsh"),
        ];
        return candidates
            .Where(file => File.Exists(file.Path) || (file.CreateFor is { } shell && HasShell(shell)))
            .Select(file => (file.Path, file.Shell));
    }

    /// <summary>A later set-up of another home takes the block over.</summary>
    private bool IsOfThisHome(string block) =>
        Enum.GetValues<Shell>()
            .Any(shell => block.Contains(ShellSyntax.Quote(shell, engine.Home.Bin), StringComparison.Ordinal));

    private bool HasShell(string name) =>
        name == "sh"
        || Path.GetFileName(surroundings.Variable("SHELL")) == name
        || Command.FindOnPath(name, surroundings.Variable("PATH")).Any();

    private bool AddTo(string path, string block)
    {
        var text = Read(path);
        var found = text is null ? null : Find(text, path);
        var how =
            text is null && new FileInfo(path).LinkTarget is null ? Created
            : text is [.., not '\n'] && found is null ? AppendedAfterOpenLine
            : Appended;
        var updated = found is var (start, end)
            ? text![..start] + block + text[end..]
            : text + (how == AppendedAfterOpenLine ? "\n" : "") + block;

        // The note goes first, so that a kill between the two leaves nothing that cannot be undone.
        foreach (
            var folder in Paths
                .Upwards(Path.GetDirectoryName(path))
                .TakeWhile(folder => !Directory.Exists(folder))
                .ToList()
        )
            engine.State.Set(StateTable.Setup, folder, MadeFolder);
        if (found is null || engine.State.Get(StateTable.Setup, path) is null)
            engine.State.Set(StateTable.Setup, path, how);
        if (updated != text)
            Write(path, updated);
        return updated != text;
    }

    private static (int Start, int End)? Find(string text, string path)
    {
        var start = text.IndexOf(Begin.TrimEnd(), StringComparison.Ordinal);
        if (start < 0)
            return null;
        var end = text.IndexOf(End.TrimEnd(), start, StringComparison.Ordinal);
        return end >= 0
            ? (start, text.IndexOf('\n', end) is >= 0 and var lineEnd ? lineEnd + 1 : text.Length)
            : throw new GoShimException(
                $"goshim's block in {path} has lost its last line",
                $"put `{End.TrimEnd()}` back, or remove the block"
            );
    }

    // The rest of the file stays the same byte for byte, whatever its encoding.
    private static string? Read(string path) =>
        FileReader.Read(path, Limits.ModuleFile) is { } bytes ? NativeText.Decode(bytes) : null;

    private static void Write(string path, string text) =>
        AtomicFile.Write(AtomicFile.Followed(path), NativeText.Encode(text).AsSpan(..^1));
}
