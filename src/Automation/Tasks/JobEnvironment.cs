using GoShim.Automation.Jobs;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Projects;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tasks;

/// <summary>
/// Puts a folder's toolchain and the project's tools first on a job's PATH. Each tool there is a link to goshim,
/// which builds it when it is first called: a tool that no command names is never built.
/// </summary>
internal sealed class JobEnvironment(LaunchPlanner planner, ProjectFinder projects, Project project, Home home)
    : IDisposable
{
    private readonly Dictionary<string, string> foldersByNames = [];
    private string? links;

    /// <summary>
    /// Installs the folder's toolchain now, if it is missing. A folder that cannot have one makes a job that fails, so
    /// that others still run.
    /// </summary>
    /// <param name="name">The job's name.</param>
    /// <param name="folder">Where it runs.</param>
    /// <param name="commands">Each one's words.</param>
    /// <param name="task">
    /// Its variables are read as each command starts, since an earlier one may write their file.
    /// </param>
    public Job JobFor(string name, string folder, IReadOnlyList<IReadOnlyList<string>> commands, TaskSpec? task = null)
    {
        try
        {
            var launches = commands.Select(words => planner.PlanIn(folder, GoArguments.OfCommand(words))).ToList();
            var tools = ToolsFor(folder, launches[0].SearchPath);
            PendingCommand Pending(IReadOnlyList<string> words, Launch launch)
            {
                List<VariableChange> changes = tools is null
                    ? launch.WithPath()
                    : [.. launch.WithPath(tools), new(Toolbox.ProjectVariable, project.Start)];
                return () => Command.Find(words, [.. changes, .. task?.Variables ?? []], folder);
            }
            return new(name, [.. commands.Zip(launches, Pending)]);
        }
        catch (GoShimException error)
        {
            return new(name, [() => throw error]);
        }
    }

    public void Dispose()
    {
        if (links is not null)
            FileMoves.TryDelete(links);
    }

    /// <returns>The folder of links to put on PATH; null if there is nothing to link.</returns>
    private string? ToolsFor(string folder, string? searchPath)
    {
        var tools = projects.At(folder).Entries(ToolSpec.Table).Concat(project.Entries(ToolSpec.Table));
        var names = tools.Select(entry => entry.Name).Where(ToolSpec.IsName).Distinct().ToList();
        // Under the wrapper, goshim itself is not on PATH.
        if (!Command.FindOnPath("goshim", searchPath).Any())
            names.Add("goshim");
        return names.Count == 0 ? null : LinksTo(names);
    }

    /// <summary>
    /// One folder for each set of names, so that one module's tool does not hide a program from another.
    /// </summary>
    private string LinksTo(List<string> names)
    {
        var key = string.Join('/', names);
        if (foldersByNames.TryGetValue(key, out var known))
            return known;
        // The same folder in every run keeps PATH the same, so that a tool's launch can be repeated early.
        var id = ToolKey.Fingerprint($"{ShimIdentity.OwnPath}\n{key}");
        var folder = Path.Join(home.Cache, "links-1", id);
        if (!FileMoves.Try(() => Link(names, folder)))
        {
            links ??= Directory.CreateTempSubdirectory("goshim-tools-").FullName;
            folder = Path.Join(links, id);
            Link(names, folder);
        }
        foldersByNames[key] = folder;
        return folder;
    }

    private static void Link(List<string> names, string folder)
    {
        foreach (var name in names)
            ShimLinks.Point(Path.Join(folder, name + Platform.Current.ExecutableSuffix), ShimIdentity.OwnPath);
    }
}
