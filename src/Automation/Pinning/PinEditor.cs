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
            return new(existing.Path) { Tools = existing.Tools };
        return maker.Make(pin, releases.Choose(pin, existing, move: false), existing);
    }
}
