using GoShim.Core.Configuration;
using GoShim.Core.Launching;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Selection;
using GoShim.Core.Store;

namespace GoShim.Automation.Tools;

/// <summary>The command that runs a tool, the project's toolchain, and the tool's usage mark if it has one.</summary>
public sealed record ToolLaunch(Command Command, Toolchain Toolchain, UsageMark? Usage);

/// <summary>Makes any kind of tool ready, and gives the command that runs it.</summary>
public sealed class ToolRunner(
    ToolProvider built,
    Lazy<PrebuiltTools> prebuilt,
    ToolGo go,
    ModuleFinder modules,
    LaunchPlanner planner,
    Toolbox toolbox,
    LinkTrust trust,
    ToolPaths paths,
    ProjectFinder projects,
    TrackedEnvironment environment
)
{
    /// <summary>
    /// Builds or downloads a tool. Not for a `tool` line of go.mod, which `go tool` builds when it runs it.
    /// </summary>
    public BuiltTool Provide(ToolSpec tool) =>
        tool.Prebuilt is null ? built.Provide(tool) : prebuilt.Value.Provide(tool);

    /// <summary>For `tool run`, which runs a project's tool whatever its definition is.</summary>
    public ToolLaunch Plan(ToolSpec tool, IReadOnlyList<string> arguments) =>
        Plan(tool, arguments, Toolbox.ProjectVariable);

    /// <summary>For a tool that was started by its own name.</summary>
    public ToolLaunch PlanForLink(ToolSpec tool, IReadOnlyList<string> arguments)
    {
        if (trust.IsOnPurpose(tool))
            return Plan(tool, arguments);
        trust.RequireAllowed(tool);
        return Plan(tool, arguments, Toolbox.LinkedProjectVariable);
    }

    /// <param name="projectVariable">The variable through which the tool finds the project's other tools.</param>
    private ToolLaunch Plan(ToolSpec tool, IReadOnlyList<string> arguments, string projectVariable)
    {
        if (tool.GoMod is not null)
        {
            environment.DisableLaunchCache();
            var plan = planner.Plan(modules.OwnCall("go", ["tool", tool.Package, .. arguments]));
            return new(
                plan.Command with
                {
                    Changes = ChangesFor(tool, plan, projectVariable),
                },
                plan.Toolchain,
                Usage: null
            );
        }
        var ready = Provide(tool);
        var launch = go.Launch;
        // Do not cache this launch: no recorded read can show that `latest` has moved, or that a Go that goshim did not
        // install was rebuilt.
        if (!tool.HasExactVersion || launch.Toolchain.Release is null)
            environment.DisableLaunchCache();
        return new(
            new(ready.Program, arguments, ChangesFor(tool, launch, projectVariable)),
            launch.Toolchain,
            ready.Usage
        );
    }

    /// <summary>
    /// A project's tool gets the project's other tools on its PATH. A global tool does not, because it could then run
    /// code that the repository chose.
    /// </summary>
    private List<VariableChange> ChangesFor(ToolSpec tool, Launch launch, string projectVariable)
    {
        var isProjects = tool.GoMod is not null || (tool.Entry is not null && !toolbox.IsGlobal(tool));
        if (!isProjects || toolbox.NamesInProject is not [_, _, ..] names)
            return launch.WithPath();
        if (paths.InHome(names) is not { } links || !environment.Exists(links))
            return launch.WithPath();
        var project = environment.Variable(projectVariable) ?? projects.Current.Start;
        return [.. launch.WithPath(links), new(projectVariable, project)];
    }
}
