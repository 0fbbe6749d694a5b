using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Projects;
using GoShim.Core.Selection;
using GoShim.Core.Store;

namespace GoShim.Automation.Tools;

/// <summary>
/// The command that runs a tool, the project's toolchain, and the tool's own mark of use if it has one.
/// </summary>
public sealed record ToolLaunch(Command Command, Toolchain Toolchain, UsageMark? Usage);

/// <summary>Makes any kind of tool ready, and gives the command that runs it.</summary>
public sealed class ToolRunner(
    ToolProvider built,
    Lazy<PrebuiltTools> prebuilt,
    ToolGo go,
    ModuleFinder modules,
    LaunchPlanner planner,
    Toolbox toolbox,
    ToolPaths paths,
    ProjectFinder projects,
    TrackedEnvironment environment
)
{
    /// <summary>Not for a tool of go.mod's, which the real `go` builds as it runs it.</summary>
    public BuiltTool Provide(ToolSpec tool) =>
        tool.Prebuilt is null ? built.Provide(tool) : prebuilt.Value.Provide(tool);

    public ToolLaunch Plan(ToolSpec tool, IReadOnlyList<string> arguments)
    {
        if (tool.GoMod is not null)
        {
            environment.DisableLaunchCache();
            var plan = planner.Plan(modules.OwnCall("go", ["tool", tool.Package, .. arguments]));
            return new(plan.Command with { Changes = ChangesFor(tool, plan) }, plan.Toolchain, Usage: null);
        }
        var ready = Provide(tool);
        var launch = go.Launch;
        // No note can tell when `latest` moves, or when a Go that goshim did not install is rebuilt.
        if (!tool.HasExactVersion || launch.Toolchain.Release is null)
            environment.DisableLaunchCache();
        return new(new(ready.Program, arguments, ChangesFor(tool, launch)), launch.Toolchain, ready.Usage);
    }

    /// <summary>
    /// A project's tool finds the project's others. The user's own tool does not: it would run the repository's code.
    /// </summary>
    private List<VariableChange> ChangesFor(ToolSpec tool, Launch launch)
    {
        var isProjects = tool.GoMod is not null || (tool.Entry is not null && !toolbox.IsGlobal(tool));
        if (!isProjects || toolbox.NamesInProject is not [_, _, ..] names)
            return launch.WithPath();
        if (paths.InHome(names) is not { } links || !environment.Exists(links))
            return launch.WithPath();
        var project = environment.Variable(Toolbox.ProjectVariable) ?? projects.Current.Start;
        return [.. launch.WithPath(links), new(Toolbox.ProjectVariable, project)];
    }
}
