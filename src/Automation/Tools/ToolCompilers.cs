using GoShim.Core;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>Chooses the toolchain that builds a tool: the project's, unless the tool needs a newer one.</summary>
public sealed class ToolCompilers(ToolGo go, ToolchainResolver resolver, IReporter reporter)
{
    internal Toolchain For(ToolSpec tool, GoVersion? goLine)
    {
        var own = go.Launch.Toolchain;
        var needsNewer = goLine is { CanSwitch: true } && own.IsOlderThan(goLine);
        return needsNewer ? AtLeast(goLine!, tool) : own;
    }

    internal Toolchain AtLeast(GoVersion needed, ToolSpec tool)
    {
        reporter.Notice($"{tool} needs go {needed} or newer, and the project has {go.Launch.Toolchain.Name}");
        return resolver.InstallAtLeast(needed, new(SelectionStep.Module, $"the tool {tool}")).Toolchain!;
    }
}
