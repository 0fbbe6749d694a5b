using GoShim.Core.Host;
using GoShim.Core.Launching;

namespace GoShim.Automation.Tools;

/// <summary>Makes any kind of tool ready, and gives the command that runs it.</summary>
public sealed class ToolRunner(ToolProvider built, Lazy<PrebuiltTools> prebuilt, ToolGo go, LaunchPlanner planner)
{
    /// <summary>Not for a tool of go.mod's, which the real `go` builds as it runs it.</summary>
    public BuiltTool Provide(ToolSpec tool) =>
        tool.Prebuilt is null ? built.Provide(tool) : prebuilt.Value.Provide(tool);

    public Command CommandFor(ToolSpec tool, IReadOnlyList<string> arguments)
    {
        if (tool.GoMod is not null)
            return planner.Plan("go", ["tool", tool.Package, .. arguments]).Command!;
        return new(Provide(tool).Program, arguments, go.Launch.WithPath());
    }
}
