using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Locking;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Core.Upkeep;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <param name="Path">The file that held the pin.</param>
/// <param name="FormerLock">The lock file beside it, as it was before; null if there was none.</param>
public sealed record RemovedPin(string Path, LockFile? FormerLock);

/// <summary>A pin that is to be written. Nothing happens until it is applied.</summary>
/// <param name="Old">The file's pin when the move was planned; null if it had none.</param>
/// <param name="New">The request, in the form that the file's other readers understand.</param>
/// <param name="Selects">What the file then selects.</param>
public sealed record PinMove(string Path, Request? Old, Request New, Request Selects)
{
    /// <summary>A release that the lock is to hold, if the new pin allows it.</summary>
    public GoRelease? Keep { get; init; }
}

/// <summary>
/// `goshim pin` and `unpin`: writes the version in a file that chooses the toolchain, and updates its lock file to
/// match.
/// </summary>
public sealed class PinEditor(
    RequestChecker requests,
    ModuleFinder modules,
    PinFinder pins,
    Selector selector,
    ProjectToolchains toolchains,
    ToolchainLockBuilder lockBuilder,
    ProjectEditor files,
    OtherManagersLock otherLock,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <summary>What `goshim init` writes above the pin.</summary>
    internal const string Comment =
        "# The Go that builds this project. `goshim pin` changes it, and `goshim upgrade --pin` takes a newer patch.\n";
    private const string Table = ProjectFile.ToolchainTable;

    /// <summary>Checks the request, and writes nothing.</summary>
    public PinMove Plan(string path, Request asked)
    {
        var folder = Path.GetDirectoryName(NativeText.RequireUnicode(path))!;
        if (!Directory.Exists(folder))
            throw new GoShimException($"there is no folder {folder}", "check the path");
        var old = PinIn(path);
        var request = requests.PortableIn(path, asked);
        requests.RequireUsablePin(request, CallBeside(path).Module);
        var repeatsGoLine = PinText.IsModuleFile(path) && modules.ReadIfPossible(path)?.Go?.Value == $"{request}";
        return new(path, old, request, repeatsGoLine ? requests.ByGoLineAlone(path, asked, request) : request);
    }

    /// <returns>The lock, if the file has one.</returns>
    public LockFile? Apply(PinMove move)
    {
        var (path, request) = (move.Path, move.New);
        var module = PinText.IsModuleFile(path) ? modules.ReadIfPossible(path) : null;
        var result = files.Edit(Path.GetDirectoryName(path)!, edit => Apply(move, edit));
        if (request != move.Old)
            otherLock.WarnOfEdit(path);
        if (module is { GoVersion: { CanSwitch: false } goLine, Toolchain: null })
            reporter.Warn(
                $"Go {goLine.Series} can no longer read {path}, because the `toolchain` line is new in 1.21",
                $"to keep it working, remove that line and run `goshim pin {request}`"
            );
        return result;
    }

    /// <summary>
    /// Warns if the new pin is overridden in a folder, or holds back a `toolchain` line's later patch.
    /// </summary>
    public void WarnOfOtherFiles(PinMove move, string? folder)
    {
        var winner = selector.SelectIn(folder);
        if (winner.Reason.File != move.Path && winner.Request != move.New)
            reporter.Warn($"{winner.Reason} overrides it here, with {winner.Request}", "`goshim why` explains");
        if (toolchains.Of(winner)?.CancelledBump is { } cancelled)
            reporter.Warn(cancelled.Message, cancelled.Hint);
    }

    /// <summary>The lines that a pin would change in the file. It fails if the pin would be refused.</summary>
    internal TextChange Preview(string path, Request request)
    {
        requests.RequireUsablePin(request, CallBeside(path).Module);
        ProjectEdit.RequireWritable(path);
        otherLock.WarnOfEdit(path);
        var content = environment.Files.Read(path, Limits.ModuleFile);
        return TextChange.Between(path, TextFile.Decode(content).Text, PinText.With(request, path, content).Text);
    }

    /// <summary>
    /// Removes the pin from the nearest file that has one. If that file or its lock file becomes empty, it is deleted.
    /// </summary>
    public RemovedPin Unpin(Project project) => files.Edit(project.Start, edit => Unpin(project, edit));

    /// <returns>Null if the file has no pin, or one that cannot be read, which a new pin may replace.</returns>
    private Request? PinIn(string path)
    {
        if (PinText.IsModuleFile(path))
            return Request.FromToolchainName(modules.ReadIfPossible(path)?.Toolchain?.Value ?? "");
        return GoShimException.IgnoringErrors(() => pins.Parse(path))?.Request;
    }

    /// <summary>
    /// A call in the file's folder, which ignores an unrelated go.work. A workspace file of any other name is found
    /// only through GOWORK.
    /// </summary>
    private GoCall CallBeside(string path)
    {
        var isNamedByGoWork = PinText.IsModuleFile(path) && Path.GetFileName(path) is not ("go.mod" or "go.work");
        return modules.CallIn(
            Path.GetDirectoryName(path),
            isNamedByGoWork ? GoArguments.ByFilesAlone : GoArguments.ByOwnProject
        );
    }

    private RemovedPin Unpin(Project project, ProjectEdit edit)
    {
        var pinned = project.Documents.FirstOrDefault(document => ProjectFile.VersionOf(document.Root) is not null)
            ?? throw new GoShimException(
                $"no {ProjectFile.Name} here has a pin",
                "`goshim why` shows what decides; to change another version manager's file, edit it yourself"
            );
        var editor = edit.Open(pinned.Path);
        if (editor.Root[Table]!.Members.Keys.Except(ProjectFile.VersionKeys(editor.Root)).Any())
            Array.ForEach(ProjectFile.VersionKeys(editor.Root), key => editor.Remove(Table, key));
        else
            editor.Remove(table: null, Table);
        if (editor.Content.Text.StartsWith(Comment, StringComparison.Ordinal))
            editor = new(editor.Content with { Text = editor.Content.Text[Comment.Length..].TrimStart() }, pinned.Path);

        var lockFile = LockFile.Read(pinned.LockPath, environment);
        var rest = lockFile?.ToolsAlone;
        if (editor.Content.Text.Trim() == "")
            edit.Delete(pinned.Path);
        else
            edit.Save(editor);
        if (rest?.IsEmpty == true)
            edit.Delete(rest.Path);
        else if (rest is not null)
            edit.Save(rest);
        return new(pinned.Path, lockFile);
    }

    private LockFile? Apply(PinMove move, ProjectEdit edit)
    {
        var (path, old, request, _) = move;
        if (PinIn(path) is var now && now != old && now != request)
            throw new EditConflictException(path);
        edit.Write(path, PinText.With(request, path, edit.Read(path)));

        if (LockFile.Read(LockFile.Beside(path), environment) is not { } existing)
            return null;
        // The lock may belong to a file that outranks this one.
        if (selector.SelectByFiles(CallBeside(path)) is not { } pin || pin.Reason.File != path)
            return null;
        var refreshed = toolchains.Of(pin) is { } project
            ? lockBuilder.Make(project, lockBuilder.Choose(project, move: false, move.Keep))
            : existing.ToolsAlone;
        edit.Save(refreshed);
        return refreshed;
    }
}
