using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Formats;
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
}

/// <summary>
/// Finds the toolchain of every module below a folder, and installs nothing. It ignores the variables that name a
/// toolchain, because one in this shell must not hide what a project uses everywhere else.
/// </summary>
public sealed class ModuleSurvey(
    ModuleFinder modules,
    Selector selector,
    ProjectToolchains projects,
    ToolchainResolver resolver,
    TrackedEnvironment environment
)
{
    /// <summary>
    /// A folder that cannot be searched is listed as a module with an error. A go.work is listed too, unless one of the
    /// modules already stands for it.
    /// </summary>
    public List<SurveyedModule> Below(string top)
    {
        List<GoModule> unreadable = [];
        var found = ModuleScan.FindWithWorkspaces(top, onUnreadable: unreadable.Add);
        if (found.Count + unreadable.Count == 0)
            throw new GoShimException(
                $"there is no go.mod in or below {top}",
                "run this in a folder above your projects"
            );
        found.AddRange(WorkspaceAbove(top));
        if (modules.AreWorkspacesOff)
            found.RemoveAll(module => module.IsWorkspace);
        var surveyed = found.ConvertAll(module => Resolve(Read(module, GoArguments.ByOwnProject), Access.Query));
        var ofModules = surveyed.Where(each => !each.Module.IsWorkspace).Select(VerdictOn).ToHashSet();
        surveyed.RemoveAll(each => each.Module.IsWorkspace && ofModules.Contains(VerdictOn(each)));
        return [.. surveyed, .. unreadable.Select(NotSearched)];
    }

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
            yield return new(Paths.PortableName(top, workspace.Path), workspace.Folder) { IsWorkspace = true };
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

    private static SurveyedModule NotSearched(GoModule folder) =>
        new(folder, GoArguments.ByOwnProject)
        {
            Error = new($"cannot search {folder.Folder}: permission denied", "make that folder readable"),
        };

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
