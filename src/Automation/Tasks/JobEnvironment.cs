using GoShim.Automation.Jobs;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Calls;
using GoShim.Core.Files;
using GoShim.Core.Launching;
using GoShim.Core.Processes;
using GoShim.Core.Projects;

namespace GoShim.Automation.Tasks;

/// <summary>The Go that a command runs with, and further changes to its environment.</summary>
public sealed record TaskGo(Launch Launch, IReadOnlyList<VariableChange> Settings);

/// <summary>
/// Puts a folder's toolchain and the project's tools first on a job's PATH.
/// </summary>
internal sealed class JobEnvironment(LaunchPlanner planner, ProjectFinder projects, Project project, ToolPaths paths)
    : IDisposable
{
    /// <summary>
    /// The folders of tool links, keyed by the path of the nearest go-toolchain.toml. That path also determines which
    /// files above it apply.
    /// </summary>
    private readonly Dictionary<string, string?> toolsByFile = [];
    private string? links;

    /// <summary>Null to give each command the Go that a launch in its folder would choose.</summary>
    public Func<string, TaskGo>? GoIn { get; init; }

    /// <summary>
    /// Creates a job, and installs the folder's toolchain now if it is missing. If the toolchain is not available, the
    /// result is a job that fails, so that the other jobs still run.
    /// </summary>
    /// <param name="name">The job's name.</param>
    /// <param name="folder">The folder that the job runs in.</param>
    /// <param name="commands">The words of each command.</param>
    /// <param name="task">
    /// The job's task. Its variables are read when each command starts, because an earlier command may write the env
    /// file.
    /// </param>
    public Job JobFor(string name, string folder, IReadOnlyList<IReadOnlyList<string>> commands, TaskSpec? task = null)
    {
        try
        {
            var launches = commands
                .Select(words => GoIn?.Invoke(folder) ?? new(planner.PlanIn(folder, GoArguments.OfCommand(words)), []))
                .ToList();
            var tools = ToolsFor(folder, launches[0].Launch.SearchPath);
            PendingCommand Pending(IReadOnlyList<string> words, TaskGo go)
            {
                List<VariableChange> changes = tools is null
                    ? go.Launch.WithPath()
                    : [.. go.Launch.WithPath(tools), new(Toolbox.ProjectVariable, project.Start)];
                return () => Command.Find(words, [.. changes, .. go.Settings, .. task?.Variables ?? []], folder);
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
        var around = projects.At(folder);
        var nearest = around.Documents is [var first, ..] ? first.Path : "";
        if (!toolsByFile.TryGetValue(nearest, out var tools))
            toolsByFile[nearest] = tools = LinksFor(around, searchPath);
        return tools;
    }

    private string? LinksFor(Project around, string? searchPath)
    {
        var tools = around.Entries(ToolSpec.Table).Concat(project.Entries(ToolSpec.Table));
        var names = tools.Select(entry => entry.Name).Where(ToolSpec.IsName).Distinct().ToList();
        // Under the wrapper, goshim itself is not on PATH.
        if (!Command.FindOnPath("goshim", searchPath).Any())
            names.Add("goshim");
        if (names.Count == 0)
            return null;
        if (paths.InHome(names) is { } folder)
            return folder;
        links ??= Directory.CreateTempSubdirectory("goshim-tools-").FullName;
        return ToolPaths.Below(links, names);
    }
}
