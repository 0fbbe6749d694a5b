using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Projects;
using GoShim.Core.Selection;

namespace GoShim.Automation.Tools;

/// <summary>Whose tools a command changes.</summary>
public enum ToolScope
{
    Project,
    Global,
}

/// <summary>
/// The tools that can be run in the working folder: the project's, those of its go.mod, then the user's global ones.
/// </summary>
public sealed class Toolbox(
    ProjectFinder projects,
    ModuleFinder modules,
    Home home,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <summary>
    /// Set for a task's commands, so that they find the project's tools even after changing to another folder.
    /// </summary>
    public const string ProjectVariable = "GOSHIM_INTERNAL_PROJECT";

    /// <summary>
    /// The same for a project's tool that was started through a link. The user did not ask to run that project's code.
    /// </summary>
    public const string LinkedProjectVariable = "GOSHIM_INTERNAL_LINKED_PROJECT";

    public IEnumerable<ProjectEntry> Entries => Layers().SelectMany(entries => entries).DistinctBy(entry => entry.Name);

    /// <summary>One tool for each name, except that several `tool` lines of go.mod may share a name.</summary>
    public IEnumerable<ToolSpec> All
    {
        get
        {
            var named = Entries.Select(Read).ToList();
            var byName = named.Where(tool => !IsGlobal(tool)).Concat(OfGoMod).Concat(named).GroupBy(tool => tool.Name);
            return byName.SelectMany(rivals =>
                rivals.First().GoMod is null ? rivals.Take(1) : rivals.Where(tool => tool.GoMod is not null)
            );
        }
    }

    public IEnumerable<string> Names => Entries.Select(entry => entry.Name).Union(OfGoMod.Select(tool => tool.Name));

    /// <summary>The names of the project's own tools, from [tools] or from `tool` lines in go.mod.</summary>
    internal List<string> NamesInProject
    {
        get
        {
            var entries = Entries.Where(entry => !home.IsGlobalToolsFile(entry.Document.Path));
            return
            [
                .. entries.Select(entry => entry.Name).Union(OfGoMod.Select(tool => tool.Name)).Where(ToolSpec.IsName),
            ];
        }
    }

    /// <summary>The `tool` lines of every module in the workspace, which is what `go tool` uses.</summary>
    private List<ToolSpec> OfGoMod =>
        field ??= [
            .. modules
                .MainModules(projects.Current.Start)
                .SelectMany(module => GoModTools.Read(module.Path, environment))
                .DistinctBy(tool => tool.Package),
        ];

    public bool IsGlobal(ToolSpec tool) => home.IsGlobalToolsFile(tool.Entry?.Document.Path);

    /// <summary>A tool by its name, or any package@version.</summary>
    public ToolSpec Find(string name)
    {
        if (name.Contains('@'))
            return ToolSpec.Parse(name, "the command line");
        var found = Entries.FirstOrDefault(entry => entry.Name == name);
        var isProjects = found is not null && !home.IsGlobalToolsFile(found.Document.Path);
        if (!isProjects && FindInGoMod(name) is { } ofModule)
            return ofModule;
        if (found is not null)
            return Read(found);
        var toAdd = KnownTools.Find(name) is null ? "PACKAGE" : name;
        throw new GoShimException(
            $"there is no tool {Wording.Quote(name)} in this project or among your global tools",
            Wording.DidYouMean(name, Names) ?? $"add it with `goshim tool add {toAdd}`"
        );
    }

    /// <summary>Finds a tool's entry without parsing it, so that an invalid entry is found too.</summary>
    public ProjectEntry EntryIn(ToolScope scope, string name)
    {
        var entries = EntriesIn(scope).ToList();
        var kind = scope == ToolScope.Global ? "global" : "project";
        return entries.Find(entry => entry.Name == name)
            ?? throw new GoShimException(
                $"there is no {kind} tool {Wording.Quote(name)}",
                Wording.DidYouMean(name, entries.Select(entry => entry.Name))
                    ?? "`goshim tool list` shows the tools; a global one needs --global"
            );
    }

    /// <summary>The named tools or, with no name, all.</summary>
    public List<ToolSpec> In(ToolScope scope, List<string> names)
    {
        var entries = names.Count == 0 ? [.. EntriesIn(scope)] : names.ConvertAll(name => EntryIn(scope, name));
        return entries.ConvertAll(Read);
    }

    /// <summary>
    /// The file that a new tool goes into: the nearest go-toolchain.toml that has tools, else the nearest
    /// go-toolchain.toml, else a new file.
    /// </summary>
    internal string FileFor(ToolScope scope)
    {
        if (scope == ToolScope.Global)
            return home.GlobalToolsFile;
        var project = projects.Current;
        if (project.Documents.FirstOrDefault(document => document.Root[ToolSpec.Table] is not null) is { } withTools)
            return withTools.Path;
        if (project.Documents is [var nearest, ..])
            return nearest.Path;
        if (project.NearestTop is not null)
            return project.PinPath;
        throw new GoShimException($"{project.Start} is not in a project", "add --global, or run `go mod init` first");
    }

    /// <summary>Finds a `tool` line by package path or by program name. Throws if the name is ambiguous.</summary>
    private ToolSpec? FindInGoMod(string name)
    {
        var matches = OfGoMod.FindAll(tool => tool.Package == name || tool.Name == name);
        if (matches.Count <= 1)
            return matches.FirstOrDefault();
        throw new GoShimException(
            $"the tool {Wording.Quote(name)} is ambiguous",
            $"choose one of {string.Join(", ", matches.Select(tool => tool.Package))}"
        );
    }

    /// <summary>The tools that `tool upgrade` checks: those from <see cref="In"/>, and `tool` lines too.</summary>
    public List<ToolSpec> ToUpgrade(ToolScope scope, List<string> names)
    {
        if (scope == ToolScope.Global)
            return In(scope, names);
        if (names.Count == 0)
            return [.. In(scope, names), .. OfGoMod];
        var named = EntriesIn(scope).Select(entry => entry.Name).ToHashSet();
        return names.ConvertAll(name =>
            (named.Contains(name) ? null : FindInGoMod(name)) ?? Read(EntryIn(scope, name))
        );
    }

    private ToolSpec Read(ProjectEntry entry) => ToolSpec.Read(entry, reporter);

    private IEnumerable<ProjectEntry> EntriesIn(ToolScope scope)
    {
        if (scope == ToolScope.Project)
            return projects.Current.Entries(ToolSpec.Table);
        return ProjectDocument.Read(home.GlobalToolsFile, environment)?.Entries(ToolSpec.Table) ?? [];
    }

    private IEnumerable<IEnumerable<ProjectEntry>> Layers()
    {
        yield return EntriesIn(ToolScope.Project);
        foreach (var variable in (string[])[LinkedProjectVariable, ProjectVariable])
        {
            if (environment.Variable(variable) is { } folder && Path.IsPathFullyQualified(folder))
                yield return projects.At(folder).Entries(ToolSpec.Table);
        }
        yield return EntriesIn(ToolScope.Global);
        if (home.Base is { } below)
            yield return ProjectDocument.Read(below.GlobalToolsFile, environment)?.Entries(ToolSpec.Table) ?? [];
    }
}
