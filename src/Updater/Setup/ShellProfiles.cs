using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Shells;
using GoShim.Core.Store;

namespace GoShim.Updater.Setup;

/// <summary>
/// Keeps a marked block at the end of each shell's start-up files, so that goshim comes first on PATH, and another
/// before the user's own lines. It records in state.toml how to remove them.
/// </summary>
public sealed class ShellProfiles(Home home, StateFile state, TrackedEnvironment environment, IReporter reporter)
    : IUserPath
{
    private const string Created = "created",
        Appended = "appended",
        AppendedAfterOpenLine = "appended-after-open-line",
        MadeFolder = "folder";

    private sealed record Marks(string Begin, string End)
    {
        public static Marks AtEnd => new("# >>> goshim >>>", "# <<< goshim <<<");

        /// <summary>
        /// For the user's lines that call `go`, and for a file that returns early, as under `ssh HOST go`.
        /// </summary>
        public static Marks AtTop => new("# >>> goshim, for scripts >>>", "# <<< goshim, for scripts <<<");

        public string Around(string lines) => $"{Begin}\n{lines}{End}\n";
    }

    private string UserFolder =>
        environment.UserFolder
        ?? throw new GoShimException("cannot tell where your home folder is", "set HOME, or use --no-modify-path");

    /// <returns>The files that changed.</returns>
    public List<string> Add()
    {
        List<string> changed = [];
        foreach (var (path, shell, _) in new StartUpFiles(environment, UserFolder).All())
        {
            var lines = shell.Activation(home, environment, UserFolder);
            try
            {
                if (AddTo(path, lines))
                    changed.Add(path);
            }
            catch (Exception error) when (GoShimException.IsFileError(error))
            {
                reporter.Warn($"cannot edit {path}: {error.Message}", $"add this to it yourself:\n{lines.TrimEnd()}");
            }
        }
        WarnOfUnknownLoginShell();
        return changed;
    }

    public RemovalPlan PlanRemoval()
    {
        List<string> toRestore = [];
        List<string> toRemove = [];
        // Longest paths first, so that a folder's files are removed before the folder.
        foreach (var (path, how) in state.All(StateTable.Setup).OrderByDescending(entry => entry.Key.Length))
        {
            var own = how == MadeFolder ? null : UsersOwnText(path);
            var isAllGoshims = how == MadeFolder ? HoldsOnly(path, toRemove) : how == Created && own == "";
            if (isAllGoshims)
                toRemove.Add(path);
            else if (own is not null)
                toRestore.Add(path);
        }
        return new(toRestore, toRemove);
    }

    public RemovalPlan Remove()
    {
        var plan = PlanRemoval();
        foreach (var path in plan.ToRestore)
        {
            // Two of these may be links to one file, which the first has then restored.
            if (UsersOwnText(path) is { } own)
                Write(path, own);
        }
        foreach (var path in plan.ToRemove)
        {
            if (Directory.Exists(path))
                FileMoves.DeleteIfEmpty(path);
            else
                File.Delete(path);
        }
        return plan;
    }

    private static bool HoldsOnly(string folder, List<string> paths) =>
        Directory.Exists(folder)
        && FileReader.Names(folder).TrueForAll(name => paths.Contains(Path.Join(folder, name)));

    /// <summary>An account that cannot log in has no shell to set up.</summary>
    private void WarnOfUnknownLoginShell()
    {
        if (Shell.LoginProgram(environment) is not { } login || Shell.Named(login) is not null)
            return;
        if (Path.GetFileName(login) is not ("nologin" or "false"))
            reporter.Warn(
                $"goshim does not know your login shell, {login}, so `go` is not on its PATH",
                $"put {home.Bin} first on PATH in that shell's own settings"
            );
    }

    /// <summary>
    /// True if the block points at this home. Setting up another home later replaces the block. The path may be written
    /// relative to the user's folder, or in full as older versions of goshim wrote it.
    /// </summary>
    private bool IsOfThisHome(string block)
    {
        Shell[] shells = [Shell.Posix, Shell.Fish, Shell.PowerShell, Shell.Nu, Shell.Csh];
        var spellings = shells.SelectMany(shell => new[] { shell.Quote(home.Bin), shell.Spell(home.Bin, UserFolder) });
        return spellings.Any(spelling => block.Contains(spelling, StringComparison.Ordinal));
    }

    private Range? OwnBlockIn(string text, string path) =>
        FindBlock(text, Marks.AtEnd, path) is { } block && IsOfThisHome(text[block]) ? block : null;

    private bool AddTo(string path, string lines)
    {
        var text = Read(path);
        var found = text is null ? null : FindBlock(text, Marks.AtEnd, path);
        var how = HowToAdd(path, text, hasBlock: found is not null);
        var own = WithoutTopBlock(found is { } old ? text![..old.Start] + text[old.End..] : text ?? "", path);
        var lineBreak = own is [.., not '\n'] ? "\n" : "";
        var updated = WithTopBlock(own + lineBreak, lines) + Marks.AtEnd.Around(lines);
        if (updated != text)
            RequireWritable(path);

        // Record the change before writing the file. If goshim is killed between the two steps, everything can still be
        // undone.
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

    /// <summary>A file's text without goshim's blocks; null if it has no block of this home.</summary>
    private string? UsersOwnText(string path)
    {
        if (Read(path) is not { } whole)
            return null;
        var text = WithoutTopBlock(whole, path);
        if (OwnBlockIn(text, path) is not { } block)
            return null;
        var before = text[..block.Start];
        var after = text[block.End..];
        var wasOpen = state.Get(StateTable.Setup, path) == AppendedAfterOpenLine;
        return wasOpen && after == "" && before != "" ? before[..^1] : before + after;
    }

    /// <summary>
    /// Refuses a read-only file. Replacing the file by a rename would bypass its permissions, which say that it must
    /// not be edited.
    /// </summary>
    private static void RequireWritable(string path)
    {
        if (FileReader.IsMarkedReadOnly(path))
            throw new UnauthorizedAccessException("it is read-only");
    }

    /// <summary>
    /// A byte-order mark, a #! line and an editor's mode line count only at the very start of a file.
    /// </summary>
    private static string WithTopBlock(string own, string lines)
    {
        if (string.IsNullOrWhiteSpace(own) || HasOpeningStatement(own))
            return own;
        var firstLine = own[..(own.IndexOf('\n') + 1)];
        var mustStayFirst =
            firstLine.StartsWith("#!", StringComparison.Ordinal) || firstLine.Contains("-*-", StringComparison.Ordinal);
        var start = mustStayFirst ? firstLine.Length : own.Length - own.TrimStart('\uFEFF').Length;
        return own.Insert(start, Marks.AtTop.Around(lines));
    }

    /// <summary>PowerShell allows no other statement before these two.</summary>
    private static bool HasOpeningStatement(string text) =>
        text.Split('\n')
            .Any(line => line.Trim('\uFEFF', ' ', '\t').Split(' ', '(')[0].ToLowerInvariant() is "using" or "param");

    private static string WithoutTopBlock(string text, string path) =>
        FindBlock(text, Marks.AtTop, path) is { } block ? text[..block.Start] + text[block.End..] : text;

    private static string HowToAdd(string path, string? text, bool hasBlock)
    {
        if (text is null && new FileInfo(path).LinkTarget is null)
            return Created;
        return text is [.., not '\n'] && !hasBlock ? AppendedAfterOpenLine : Appended;
    }

    private static Range? FindBlock(string text, Marks marks, string path)
    {
        var start = text.IndexOf(marks.Begin, StringComparison.Ordinal);
        if (start < 0)
            return null;
        var lastLine = text.IndexOf(marks.End, start, StringComparison.Ordinal);
        if (lastLine < 0)
            throw new GoShimException(
                $"goshim's block in {path} has lost its last line",
                $"put `{marks.End}` back, or remove the block"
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
