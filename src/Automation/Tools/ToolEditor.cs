using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Text;

namespace GoShim.Automation.Tools;

/// <summary>Adds, moves and removes the tools of one file, and keeps the lock beside it in step.</summary>
public sealed class ToolEditor(Engine engine, Project project, string path)
{
    /// <summary>Writes the tool's package and version, keeping the options that it has.</summary>
    public void Set(ToolSpec tool) =>
        Edit(editor =>
        {
            var existing = editor.Root[ToolSpec.Table]?[tool.Name];
            if (existing?["package"] is not { } package)
            {
                if (existing?.Kind == TomlKind.Table)
                    throw existing.Error(
                        $"there is a tool called {tool.Name} already, and it is not a package",
                        $"remove it first, with `goshim tool remove {tool.Name}`"
                    );
                editor.Set(ToolSpec.Table, tool.Name, TomlEditor.Quote($"{tool}"));
                return;
            }
            editor.Replace(package, TomlEditor.Quote(existing["version"] is null ? $"{tool}" : tool.Package));
            if (editor.Root[ToolSpec.Table]![tool.Name]!["version"] is { } version)
                editor.Replace(version, TomlEditor.Quote(tool.Version));
        });

    public void Remove(string name) => Edit(editor => editor.Remove(ToolSpec.Table, name));

    private void Edit(Action<TomlEditor> change)
    {
        var isGlobal = path == engine.Home.GlobalToolsFile;
        using var held = FileLock.Acquire(engine.Home.LockFile("project-files"), cancellation: Interruption.Token);
        var editor = TomlEditor.Open(
            path,
            isGlobal ? "# goshim's global tools; `goshim tool add --global` edits this.\nformat = 1\n" : ""
        );
        change(editor);
        var refreshed =
            !isGlobal && LockFile.Read(LockFile.Beside(path), engine.Surroundings) is { } file
                ? new ProjectLocks(engine, project).WithTools(file, new(path, editor.Root))
                : null;
        editor.Save(inHome: isGlobal);
        refreshed?.Save();
    }
}
