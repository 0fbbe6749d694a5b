using GoShim.Core.Configuration;
using GoShim.Core.Launching;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Selection;

namespace GoShim.Automation.Tools;

/// <summary>
/// Puts a project's tools on the PATH of `go generate`, which runs that project's commands as a task does. Each is a
/// link to goshim, so a tool is built only when a generator calls it.
/// </summary>
public sealed class GeneratorTools(
    ProjectFinder projects,
    ModuleFinder modules,
    ToolPaths paths,
    TrackedEnvironment environment
)
{
    public Command AddTo(Launch launch, string folder)
    {
        // A mistake in [tools] must not stop `go`.
        if (environment.IfReadable(() => NamesIn(folder)) is not [_, ..] names)
            return launch.Command;
        if (paths.InHome(names) is not { } links || !environment.Exists(links))
        {
            environment.DisableLaunchCache();
            return launch.Command;
        }
        return launch.Command with { Changes = [.. launch.WithPath(links), new(Toolbox.ProjectVariable, folder)] };
    }

    private List<string> NamesIn(string folder)
    {
        var pinned = projects.At(folder).Entries(ToolSpec.Table).Select(entry => entry.Name);
        var ofGoMod = modules.MainModules(folder).SelectMany(module => GoModTools.Read(module.Path, environment));
        return [.. pinned.Union(ofGoMod.Select(tool => tool.Name)).Where(ToolSpec.IsName)];
    }
}
