using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Places;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Text;

namespace GoShim.Core.Reports;

/// <summary>
/// A module, and either the toolchain that its files ask for or the error that keeps goshim from telling.
/// </summary>
/// <param name="Arguments">The way in which its files were read.</param>
public sealed record SurveyedModule(GoModule Module, GoArguments Arguments)
{
    /// <summary>Null after an error, or if only a source could tell and none may be asked.</summary>
    public Resolution? Resolution { get; init; }

    /// <summary>What decides the toolchain; null if the module's files cannot be read.</summary>
    public Choice? Choice { get; init; }

    /// <summary>Null if the module's files cannot be read, or ask for no release.</summary>
    public ProjectToolchain? Project { get; init; }

    /// <summary>Set if the `oldest` setting keeps that toolchain from running.</summary>
    public BelowOldestException? Refusal { get; init; }

    public GoShimException? Error { get; init; }

    /// <summary>The lock file that selects its Go; null if none does.</summary>
    public string? LockPath =>
        Resolution?.Lock?.Path ?? (Project is { Lock.Release: not null } ? Project.LockPath : null);

    /// <summary>Set if its files were read as the commit has them, and so without these.</summary>
    internal IgnoredFiles? Ignored { get; init; }

    /// <summary>The go.work or pin file that would decide in place of its files, if git were told to add it.</summary>
    internal string? Untracked { get; init; }
}

/// <summary>
/// Finds the toolchain of every module below a folder, and installs nothing. It ignores the variables that name a
/// toolchain, because one in this shell must not hide what a project uses everywhere else.
/// </summary>
public sealed partial class ModuleSurvey(
    ModuleFinder modules,
    Selector selector,
    ProjectToolchains projects,
    ToolchainResolver resolver,
    TrackedEnvironment environment
)
{
    /// <summary>
    /// What runs on this machine. A folder that cannot be searched is listed as a module with an error.
    /// </summary>
    public List<SurveyedModule> Of(Inventory inventory)
    {
        var found = ModulesIn(inventory).Concat(WorkspaceAbove(inventory.Top));
        var wanted = found.Where(module => !module.IsWorkspace || !modules.AreWorkspacesOff);
        var read = OneForEachProject([.. wanted.Select(module => Read(module, GoArguments.ByOwnProject))]);
        var notSearched = inventory.Unreadable.Select(folder => NotSearched(inventory.Top, folder.Key, folder.Value));
        return [.. read.Select(Resolved), .. notSearched];
    }

    /// <summary>Asks the sources which release a module gets, unless that is known.</summary>
    internal SurveyedModule Resolved(SurveyedModule module) =>
        module.Resolution is null ? Resolve(module, Access.Query) : module;

    /// <summary>Reads a module's files once more, in the same way.</summary>
    internal SurveyedModule Again(SurveyedModule earlier) =>
        earlier.Ignored is { } ignored
            ? AsCommitted(earlier.Module, ignored)
            : ProjectOf(earlier.Module, earlier.Arguments);

    /// <summary>Finds the declaration that decides for one module. It asks no source.</summary>
    internal SurveyedModule ProjectOf(GoModule module, GoArguments arguments)
    {
        var surveyed = Read(module, arguments);
        return surveyed.Project is { IsOnlyMinimum: true } ? Resolve(surveyed, Access.Local) : surveyed;
    }

    /// <summary>
    /// Fails for the faults that a launch leaves to Go to report. A list of many modules runs no Go, and would show a
    /// toolchain that the module's authors never meant.
    /// </summary>
    internal void RequireSoundFiles(GoCall call, Choice choice)
    {
        if (choice.Reason.File is { } decider)
            RequireNoConflict(decider);
        ModuleFile?[] workspaceAndModule =
        [
            call.ModuleIfReadable,
            modules.IfReadable(() => modules.FindModule(call.Folder)),
        ];
        foreach (var file in workspaceAndModule.OfType<ModuleFile>())
            RequireSound(file);
    }

    /// <summary>
    /// The repository's modules that use another toolchain than the working folder, for another reason. It asks no
    /// source.
    /// </summary>
    /// <param name="toolchain">The name of the working folder's toolchain, if it is known.</param>
    public List<SurveyedModule> OthersIn(Project project, string? toolchain)
    {
        if (project.NearestTop is null)
            return [];
        var own = Resolve(Read(new(".", project.Start), GoArguments.ByFilesAlone), Access.Local);
        toolchain ??= own.Resolution?.Name;
        var others = ModuleScan.Find(project.Root).Where(module => !Paths.Same(module.Folder, project.Start));
        var surveyed = others.Select(module => Resolve(Read(module, GoArguments.ByOwnProject), Access.Local));
        return [.. surveyed.Where(other => Differs(other, own, toolchain))];
    }

    /// <summary>Each go.mod, go.work and pin file, and the top itself if it lies inside a project.</summary>
    private List<GoModule> ModulesIn(Inventory inventory)
    {
        GoModule ModuleOf(FoundFile file) =>
            Path.GetFileName(file.Path) == "go.mod"
                ? new(Paths.PortableName(inventory.Top, file.Folder), file.Folder)
                : new(Paths.PortableName(inventory.Top, file.Path), file.Folder) { File = file.Path };

        var files = inventory.Files.Where(file => file.Format is PlaceFormat.Module or PlaceFormat.Pin);
        var found = files.Select(ModuleOf).OrderBy(module => module.Name, StringComparer.Ordinal).ToList();
        var around = modules.IfReadable(() => modules.FindModule(inventory.Top));
        var isInOwnRepository =
            inventory.Ignored.RepositoryOf(around?.Folder) == inventory.Ignored.RepositoryOf(inventory.Top);
        if (around is not null && around.Folder != inventory.Top && isInOwnRepository)
            found.Insert(0, new(".", inventory.Top));
        return found;
    }

    /// <summary>
    /// A go.work or a pin file is a project of its own only if it decides, and no module stands for it.
    /// </summary>
    private static List<SurveyedModule> OneForEachProject(List<SurveyedModule> read)
    {
        var known = read.Where(each => each.Module.File is null).Select(VerdictOn).ToHashSet();
        bool Decides(SurveyedModule file) =>
            file.Module.IsWorkspace || file.Error is not null || file.Choice!.Reason.File == file.Module.File;
        return read.FindAll(each => each.Module.File is null || (Decides(each) && known.Add(VerdictOn(each))));
    }

    /// <summary>The place that decides a module's toolchain, or the error that keeps goshim from telling.</summary>
    private static string VerdictOn(SurveyedModule module) => module.Error?.Message ?? $"{module.Choice!.Reason}";

    private static bool Differs(SurveyedModule other, SurveyedModule own, string? toolchain)
    {
        if (other.Choice?.Reason == own.Choice?.Reason)
            return false;
        return other.Resolution is { } known ? known.Name != toolchain : other.Choice?.Request != own.Choice?.Request;
    }

    /// <summary>A go.work above the top is what runs here for the modules below it that it uses.</summary>
    private IEnumerable<GoModule> WorkspaceAbove(string top)
    {
        var workspace = modules.IfReadable(() => modules.NearestWorkspace(Path.GetDirectoryName(top)));
        if (workspace is not null && workspace.MemberPaths.Any(path => Paths.IsWithin(path, top)))
            yield return new(Paths.PortableName(top, workspace.Path), workspace.Folder) { File = workspace.Path };
    }

    /// <summary>A go.work is searched only once, however many modules it has.</summary>
    private void RequireNoConflict(string path)
    {
        var conflict = environment.Files.Parsed(path, Limits.ModuleFile, content => MergeConflict.Find(path, content));
        if (conflict is not null)
            throw conflict.ToError();
    }

    private void RequireSound(ModuleFile file)
    {
        RequireNoConflict(file.Path);
        if (file is { Go: { } line, GoVersion: null })
            throw new GoShimException(
                $"{file.Path}:{line.Number}: {Wording.Quote(line.Value)} is not a Go version",
                "write a version such as `go 1.26.0`"
            );
    }

    private static SurveyedModule NotSearched(string top, string folder, GoShimException error) =>
        new(new(Paths.PortableName(top, folder), folder), GoArguments.ByOwnProject) { Error = error };

    private static SurveyedModule Try(SurveyedModule module, Func<SurveyedModule> step)
    {
        Interruption.ThrowIfReceived();
        return module.Error is null ? GoShimException.Catching(step, error => module with { Error = error }) : module;
    }

    private SurveyedModule Read(GoModule module, GoArguments arguments) => Try(new(module, arguments), () =>
        {
            var call = modules.CallIn(module.Folder, arguments);
            var choice = selector.SelectByFiles(call) ?? selector.Default(call);
            RequireSoundFiles(call, choice);
            return new(module, arguments) { Choice = choice, Project = projects.Of(choice) };
        });

    private SurveyedModule Resolve(SurveyedModule module, Access access) => Try(module, () =>
        {
            var decision = resolver.DespiteOldest(resolver.DecideExactly(module.Choice!, access), access);
            if (decision.WinnerIfKnown() is not { Choice: var winning } winner)
                return module;
            var isOuterPin = winning.Declaration is not null && winning.Reason != module.Choice!.Reason;
            var project = isOuterPin ? projects.Of(winning with { OldestRule = OldestRule.Usual }) : module.Project;
            return module with { Resolution = winner, Choice = winning, Project = project, Refusal = decision.Refusal };
        });
}
