using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Installing;
using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Automation.Pinning;

/// <summary>Writes the version in a go-toolchain.toml, and brings the lock beside it along.</summary>
public sealed class PinEditor(
    PinCheck check,
    ReleaseToLock releases,
    LockMaker maker,
    Home home,
    Surroundings surroundings
)
{
    /// <summary>What `goshim init` writes above the pin.</summary>
    internal const string Comment =
        "# The Go that builds this project. `goshim pin` changes it, and `goshim upgrade --pin` takes a newer patch.\n";
    private const string Table = "toolchain";

    /// <summary>Nothing is written unless both files can be.</summary>
    /// <returns>The lock, if there is one.</returns>
    public LockFile? Pin(string path, Request request)
    {
        check.RequireUsable(request, Path.GetDirectoryName(path)!);
        using var held = home.LockProjectFiles();
        var editor = TomlEditor.Open(path);
        editor.Root.RequireFormat(ProjectFile.Format);
        foreach (var key in VersionKeys(editor.Root[Table]))
            editor.Set(Table, key, TomlEditor.Quote($"{request}"));

        var reason = new Reason(SelectionStep.PinFile, path, ProjectFile.VersionOf(editor.Root)!.Line);
        var refreshed = RefreshedLock(new(request, reason) { Written = request });
        editor.Save();
        refreshed?.Save();
        return refreshed;
    }

    /// <summary>
    /// Takes the pin out of the nearest file that has one. A file or a lock that is left with nothing goes too.
    /// </summary>
    /// <returns>That file's path.</returns>
    public string Unpin(Project project)
    {
        var pinned = project.Documents.FirstOrDefault(document => ProjectFile.VersionOf(document.Root) is not null)
            ?? throw new GoShimException(
                $"no {ProjectFile.Name} here has a pin",
                "`goshim why` shows what decides; another manager's file is yours to edit"
            );
        using var held = home.LockProjectFiles();
        var editor = TomlEditor.Open(pinned.Path);
        if (editor.Root[Table]!.Members.Keys.Except(VersionKeys(editor.Root[Table])).Any())
            Array.ForEach(VersionKeys(editor.Root[Table]), key => editor.Remove(Table, key));
        else
            editor.Remove(table: null, Table);
        if (editor.Content.Text.StartsWith(Comment, StringComparison.Ordinal))
            editor = new(editor.Content with { Text = editor.Content.Text[Comment.Length..].TrimStart() }, pinned.Path);

        var rest = LockFile.Read(pinned.LockPath, surroundings)?.ToolsAlone;
        if (editor.Content.Text.Trim() == "")
            File.Delete(pinned.Path);
        else
            editor.Save();
        if (rest?.IsEmpty == true)
            File.Delete(rest.Path);
        else
            rest?.Save();
        return pinned.Path;
    }

    /// <summary>Whichever of the two spellings the file has.</summary>
    private static string[] VersionKeys(TomlValue? table)
    {
        string[] spellings = ["version", "channel"];
        var present = Array.FindAll(spellings, key => table?[key] is not null);
        return present.Length > 0 ? present : ["version"];
    }

    private LockFile? RefreshedLock(Choice pin)
    {
        if (LockFile.Read(LockFile.Beside(pin.Reason.File!), surroundings) is not { } existing)
            return null;
        if (pin.Request.IsForeign)
            return existing.ToolsAlone;
        return maker.Make(pin, releases.Choose(pin, existing, move: false), existing);
    }
}
