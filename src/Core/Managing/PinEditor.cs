using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

/// <summary>
/// `goshim pin` and `unpin`: writes the version in a go-toolchain.toml, and updates its lock file to match.
/// </summary>
public sealed class PinEditor(
    RequestChecker requests,
    ModuleFinder modules,
    AgeLimit ageLimit,
    Locator locator,
    Catalog catalog,
    ToolchainLockBuilder lockBuilder,
    ProjectEditor files,
    TrackedEnvironment environment
)
{
    /// <summary>What `goshim init` writes above the pin.</summary>
    internal const string Comment =
        "# The Go that builds this project. `goshim pin` changes it, and `goshim upgrade --pin` takes a newer patch.\n";
    private const string Table = "toolchain";

    /// <returns>The lock, if there is one.</returns>
    public LockFile? Pin(string path, Request request) => files.Edit(edit => Pin(path, request, edit));

    /// <summary>
    /// Removes the pin from the nearest file that has one. If that file or its lock file becomes empty, it is deleted.
    /// </summary>
    /// <returns>That file's path.</returns>
    public string Unpin(Project project) => files.Edit(edit => Unpin(project, edit));

    private LockFile? Pin(string path, Request request, ProjectEdit edit)
    {
        var call = modules.CallIn(Path.GetDirectoryName(path), GoArguments.ByFilesAlone);
        RequireUsable(request, call.Module);
        var editor = edit.Open(path);
        editor.Root.RequireFormat(ProjectFile.Format);
        foreach (var key in VersionKeys(editor.Root[Table]))
            editor.Set(Table, key, TomlEditor.Quote($"{request}"));

        var reason = new Reason(SelectionStep.PinFile, path, ProjectFile.VersionOf(editor.Root)!.Line);
        var refreshed = RefreshedLock(new(request, reason, IsUsersOwn: false) { Requirements = call.Requirements });
        edit.Save(editor);
        if (refreshed is not null)
            edit.Save(refreshed);
        return refreshed;
    }

    private string Unpin(Project project, ProjectEdit edit)
    {
        var pinned = project.Documents.FirstOrDefault(document => ProjectFile.VersionOf(document.Root) is not null)
            ?? throw new GoShimException(
                $"no {ProjectFile.Name} here has a pin",
                "`goshim why` shows what decides; another manager's file is yours to edit"
            );
        var editor = edit.Open(pinned.Path);
        if (editor.Root[Table]!.Members.Keys.Except(VersionKeys(editor.Root[Table])).Any())
            Array.ForEach(VersionKeys(editor.Root[Table]), key => editor.Remove(Table, key));
        else
            editor.Remove(table: null, Table);
        if (editor.Content.Text.StartsWith(Comment, StringComparison.Ordinal))
            editor = new(editor.Content with { Text = editor.Content.Text[Comment.Length..].TrimStart() }, pinned.Path);

        var rest = LockFile.Read(pinned.LockPath, environment)?.ToolsAlone;
        if (editor.Content.Text.Trim() == "")
            edit.Delete(pinned.Path);
        else
            edit.Save(editor);
        if (rest?.IsEmpty == true)
            edit.Delete(rest.Path);
        else if (rest is not null)
            edit.Save(rest);
        return pinned.Path;
    }

    /// <summary>
    /// The keys that the file uses for the pin: `version`, `channel` or both. The default is `version`.
    /// </summary>
    private static string[] VersionKeys(TomlValue? table)
    {
        string[] spellings = ["version", "channel"];
        var present = Array.FindAll(spellings, key => table?[key] is not null);
        return present.Length > 0 ? present : ["version"];
    }

    private LockFile? RefreshedLock(PinFileChoice pin)
    {
        if (LockFile.Read(LockFile.Beside(pin.Reason.File!), environment) is not { } existing)
            return null;
        if (pin.Request.IsForeign)
            return existing.ToolsAlone;
        return lockBuilder.Make(pin, lockBuilder.Choose(pin, existing, move: false), existing);
    }

    /// <summary>Refuses a pin that every launch would reject.</summary>
    private void RequireUsable(Request request, ModuleFile? module)
    {
        if (requests.RequireExists(request) is not { } version)
            return;
        // For a non-exact request in the same series as the `oldest` limit, a launch picks a patch that meets the
        // limit, and does not refuse the request.
        var willBeNarrowed = request.Fixed is null && version.Series == ageLimit.Oldest?.Series;
        var pin = new PinFileChoice(request, Reason.CommandLine, IsUsersOwn: false);
        if (!willBeNarrowed && ageLimit.Violation(version, pin) is { } tooOld)
            throw tooOld;

        if (module?.GoVersion is not { } goLine || version >= goLine)
            return;
        var wouldInstallHelp = WouldInstallHelp(request, goLine);
        // With a series pin, a launch moves to the later patch that the module needs.
        if (wouldInstallHelp && request.From(goLine) is not null)
            return;
        throw new GoShimException(
            $"{request} means {version.Name}, "
                + $"which is older than the go {goLine} that {module.Path}:{module.Go!.Number} needs",
            wouldInstallHelp ? $"run `goshim install {request}` first" : $"pin {goLine} or newer"
        );
    }

    /// <summary>
    /// True if a non-exact request, such as `1.24`, now resolves to an installed release, and its newest release would
    /// satisfy the go line.
    /// </summary>
    private bool WouldInstallHelp(Request request, GoVersion goLine)
    {
        var meansInstalled = request.Fixed is null && locator.Find(request)?.Release is not null;
        var canReachSeries = request.Floor is null || request.Floor.Series == goLine.Series;
        return meansInstalled && canReachSeries && catalog.Newest(request).Version >= goLine;
    }
}
