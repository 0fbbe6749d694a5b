using GoShim.Automation.Projects;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Automation.Jobs;

/// <summary>
/// Puts a folder's toolchain and the project's tools first on a job's PATH. Each tool there is a link to goshim,
/// which builds it when it is first called: a tool that no command names is never built.
/// </summary>
public sealed class JobEnvironment(Engine engine, Project project) : IDisposable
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
    /// <param name="variables">
    /// Asked for as each command starts, since an earlier one may write the file that they come from.
    /// </param>
    public Job JobFor(
        string name,
        string folder,
        IEnumerable<IReadOnlyList<string>> commands,
        Func<IEnumerable<VariableChange>> variables
    )
    {
        try
        {
            var changes = ChangesFor(folder);
            return new(
                name,
                [
                    .. commands.Select(words => new Func<Command>(() =>
                        Command.Find(words, [.. changes, .. variables()], folder)
                    )),
                ]
            );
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

    private List<VariableChange> ChangesFor(string folder)
    {
        var launch = engine.Planner.Prepare(folder);
        List<string> names =
        [
            .. new Project(engine, folder)
                .Entries(ToolSpec.Table)
                .Concat(project.Entries(ToolSpec.Table))
                .Select(entry => entry.Name)
                .Where(ToolSpec.IsName)
                .Distinct(),
        ];
        // Under the wrapper, goshim itself is not on PATH.
        if (!Command.FindOnPath("goshim", launch.SearchPath).Any())
            names.Add("goshim");
        return names.Count == 0
            ? launch.WithPath()
            : [.. launch.WithPath(LinksTo(names)), new(Toolbox.ProjectVariable, project.Start)];
    }

    /// <summary>
    /// One folder for each set of names, so that one module's tool does not hide a program from another.
    /// </summary>
    private string LinksTo(List<string> names)
    {
        if (foldersByNames.TryGetValue(string.Join('/', names), out var known))
            return known;
        var folder = Path.Join(
            links ??= Directory.CreateTempSubdirectory("goshim-tools-").FullName,
            $"{foldersByNames.Count}"
        );
        names.ForEach(name =>
            ShimLinks.Point(Path.Join(folder, name + Platform.Current.ExecutableSuffix), ShimIdentity.OwnPath)
        );
        return foldersByNames[string.Join('/', names)] = folder;
    }
}
