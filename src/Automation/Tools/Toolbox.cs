using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Locking;

namespace GoShim.Automation.Tools;

/// <summary>The tools that can be run in a folder: the project's, then the user's global ones.</summary>
public sealed class Toolbox(Engine engine, Project project)
{
    /// <summary>Set for a task's commands, so that its tools are found from any folder that they move to.</summary>
    public const string ProjectVariable = "GOSHIM_INTERNAL_PROJECT";

    public ToolCache Cache => field ??= new(engine);

    public Launch Launch => field ??= engine.Planner.Prepare(project.Start);

    public IEnumerable<ProjectEntry> Entries => Layers().SelectMany(entries => entries).DistinctBy(entry => entry.Name);

    public IEnumerable<ProjectEntry> GlobalEntries =>
        ProjectDocument.Read(engine.Home.GlobalToolsFile) is { } global
            ? Project.EntriesOf(global, ToolSpec.Table)
            : [];

    public IEnumerable<ToolSpec> All => Entries.Select(entry => ToolSpec.Read(entry, engine.Reporter));

    public bool IsGlobal(ToolSpec tool) => tool.Entry?.Document.Path == engine.Home.GlobalToolsFile;

    /// <summary>A tool by its name, or any package@version.</summary>
    public ToolSpec Find(string name) =>
        name.Contains('@') ? ToolSpec.Parse(name, "the command line")
        : Entries.FirstOrDefault(entry => entry.Name == name) is { } found ? ToolSpec.Read(found, engine.Reporter)
        : throw new GoShimException(
            $"there is no tool {Wording.Quote(name)} in this project or among your global tools",
            Wording.DidYouMean(name, Entries.Select(entry => entry.Name))
                ?? $"add it with `goshim tool add {(KnownTools.Find(name) is null ? "PACKAGE" : name)}`"
        );

    /// <summary>The tool's program, built now if it has to be.</summary>
    public BuiltTool Provide(ToolSpec tool)
    {
        var builder = new ToolBuilder(engine, Launch);
        if (!tool.HasExactVersion)
            tool = builder.WithExactVersion(tool);
        var built = Cache.FindOrBuild(tool, Launch.Toolchain, folder =>
            builder.Build(tool, folder, (module, h1) => RequireLocked(tool, module, h1))
        );
        RequireLocked(tool, built.Module, built.H1);
        return built;
    }

    public Command CommandFor(string name, IReadOnlyList<string> arguments) =>
        new(Provide(Find(name)).Program, arguments, Launch.WithPath());

    private IEnumerable<IEnumerable<ProjectEntry>> Layers()
    {
        yield return project.Entries(ToolSpec.Table);
        if (engine.Surroundings.Variable(ProjectVariable) is { } folder && Path.IsPathFullyQualified(folder))
            yield return new Project(engine, folder).Entries(ToolSpec.Table);
        yield return GlobalEntries;
    }

    private void RequireLocked(ToolSpec tool, string module, string h1)
    {
        if (tool is not { Git: null, Entry: { } entry } || IsGlobal(tool))
            return;
        var path = LockFile.Beside(entry.Document.Path);
        var locked = LockFile.Read(path, engine.Surroundings)?.Tools.GetValueOrDefault(module);
        if (locked is null && engine.Settings.IsOn(Setting.Locked))
            throw new GoShimException(
                $"{path} has no hash for {module}, and {engine.Settings.Describe(Setting.Locked)} is on",
                "run `goshim lock`, and commit the result"
            );
        if (locked is not null && locked != h1)
            throw new GoShimException(
                $"the module of the tool {tool.Name} contradicts {path}\n    locked: {locked}\n    got:    {h1}",
                "find out which is right; your module proxy may be serving other bytes"
            );
    }
}
