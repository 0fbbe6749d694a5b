using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Locking;
using GoShim.Core.Projects;
using GoShim.Core.Text;

namespace GoShim.Automation.Tools;

/// <summary>Adds and removes tools in a file, and keeps the lock file beside it up to date.</summary>
public sealed class ToolEditor(ToolLocks locks, ProjectEditor files, Home home, IReporter reporter)
{
    private const string GlobalHeader = "# goshim's global tools; `goshim tool add --global` edits this.\nformat = 1\n";

    public void Remove(ProjectEntry entry) =>
        Edit(entry.Document.Path, entry.Name, entry.Value, editor => editor.Remove(ToolSpec.Table, entry.Name));

    /// <summary>Writes the tool's package and version, keeping the options that it has.</summary>
    internal void Set(string path, ToolSpec tool) =>
        Edit(path, tool.Name, tool.Entry?.Value, editor => Write(tool, editor));

    /// <summary>Moves a tool from git to another commit of its ref, in the lock file.</summary>
    internal void SetCommit(ToolSpec tool, string commit) => files.Edit(tool.Entry!.Document.Folder, edit =>
        {
            var path = tool.Entry.Document.LockPath;
            var file = locks.Read(path) ?? throw new EditConflictException(path);
            var others = file.Commits.Where(other => other.Tool != tool.Name);
            edit.Save(file with { Commits = [.. others, GitLocks.EntryFor(tool, commit)] });
        });

    private static void Write(ToolSpec tool, TomlEditor editor)
    {
        // Each edit shifts the text after it, so the entry is looked up again each time.
        TomlValue? Entry() => editor.Root[ToolSpec.Table]?[tool.Name];

        if (Entry() is not { Kind: TomlKind.Table } table)
        {
            editor.Set(ToolSpec.Table, tool.Name, TomlEditor.Quote($"{tool}"));
            return;
        }
        var package = table["package"]
            ?? throw table.Error(
                $"there is a tool called {tool.Name} already, and it is not a package",
                $"remove it first, with `goshim tool remove {tool.Name}`"
            );
        editor.Replace(package, TomlEditor.Quote(table["version"] is null ? $"{tool}" : tool.Package));
        if (Entry()!["version"] is { } version)
            editor.Replace(version, TomlEditor.Quote(tool.Version));
    }

    /// <param name="earlier">The tool's entry when the command began; null if it had none.</param>
    private void Edit(string path, string name, TomlValue? earlier, Action<TomlEditor> change) =>
        files.Edit(Path.GetDirectoryName(path)!, edit =>
        {
            // The user may have made the global file a link.
            var isGlobal = path == home.GlobalToolsFile;
            var editor = isGlobal ? edit.Open(AtomicFile.Followed(path), GlobalHeader) : edit.Open(path);
            var current = editor.Root[ToolSpec.Table]?[name];
            change(editor);
            var isAlreadyDone = TomlValue.HaveSameContent(current, editor.Root[ToolSpec.Table]?[name]);
            if (!isAlreadyDone && !TomlValue.HaveSameContent(current, earlier))
                throw new EditConflictException(path);
            if (editor.Content.Text != "" || File.Exists(path))
                edit.Save(editor);
            if (!isGlobal && RefreshedLock(new(path, editor.Root)) is { } refreshed)
                edit.Save(refreshed);
        });

    private LockFile? RefreshedLock(ProjectDocument document)
    {
        if (locks.Read(document.LockPath) is not { } file)
            return null;
        var prebuilt = ToolSpec.PrebuiltToolsOf(document, reporter);
        var downloads = prebuilt.SelectMany(tool => file.DownloadsOf(tool.Name));
        var fromGit = ToolSpec.GitToolsOf(document, reporter).ConvertAll(tool => tool.Name);
        var commits = file.Commits.Where(commit => fromGit.Contains(commit.Tool));
        return locks.Fill(document, file with { Downloads = [.. downloads], Commits = [.. commits] }, refetch: false);
    }
}
