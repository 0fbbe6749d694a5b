using GoShim.Automation.Projects;
using GoShim.Automation.Tools;

namespace GoShim.Automation.Jobs;

/// <summary>
/// Puts a folder's toolchain and the project's tools first on a job's PATH. Each tool there is a link to goshim,
/// which builds it when it is first called: a tool that no command names is never built.
/// </summary>
public sealed class JobEnvironment(Engine engine, Project project) : IDisposable
{
    private readonly HashSet<string> linked = [];
    private string? links;

    /// <summary>Installs the folder's toolchain if it is missing.</summary>
    public List<VariableChange> For(string folder)
    {
        var launch = engine.Planner.Prepare(folder);
        foreach (var entry in new Project(engine, folder).Entries(ToolSpec.Table).Concat(project.Entries(ToolSpec.Table)))
        {
            if (!ToolSpec.IsName(entry.Name) || !linked.Add(entry.Name))
                continue;
            links ??= Directory.CreateTempSubdirectory("goshim-tools-").FullName;
            ShimLinks.Point(Path.Join(links, entry.Name + Platform.Current.ExecutableSuffix), ShimIdentity.OwnPath);
        }
        return links is null ? launch.WithPath() : [.. launch.WithPath(links), new(Toolbox.ProjectVariable, project.Start)];
    }

    public Job JobFor(string name, string folder, IEnumerable<IReadOnlyList<string>> commands, IEnumerable<VariableChange> variables)
    {
        List<VariableChange> changes = [.. For(folder), .. variables];
        return new(name, [.. commands.Select(words => new Func<Command>(() => Command.Find(words, changes, folder)))]);
    }

    public void Dispose()
    {
        if (links is not null)
            FileMoves.TryDelete(links);
    }
}
