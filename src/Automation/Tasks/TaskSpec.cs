using GoShim.Automation.Jobs;
using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;

namespace GoShim.Automation.Tasks;

/// <summary>
/// One [tasks.NAME]. Each key is read when it is needed, so a mistake in one task does not stop another.
/// </summary>
public sealed class TaskSpec(ProjectEntry entry)
{
    public const string Table = "tasks";

    public string Name => entry.Name;
    public string Place => entry.Value.Place;
    public string Description => entry.Value["description"]?.AsText() ?? "";
    public IReadOnlyList<string> Deps => entry.Value["deps"]?.AsTextList() ?? [];
    public bool EachModule => entry.Value["each-module"]?.AsFlag() ?? false;

    /// <summary>`name = "command"` is short for a task with only `run`.</summary>
    public List<List<string>> Commands
    {
        get
        {
            var run = entry.Value.Kind == TomlKind.Table ? entry.Value["run"] : entry.Value;
            return run is null ? [] : CommandWords.SplitEach(run);
        }
    }

    public string Folder => Paths.Clean(Path.Combine(entry.Document.Folder, entry.Value["dir"]?.AsText() ?? ""));

    /// <summary>From `env-file`, then `env`, which wins.</summary>
    public List<VariableChange> Variables => [.. EnvFiles.SelectMany(ReadEnvFile), .. OwnVariables];

    private IReadOnlyList<string> EnvFiles => entry.Value["env-file"]?.AsTextList() ?? [];

    private List<VariableChange> OwnVariables => EnvFile.FromTable(entry.Value["env"]);

    public static List<TaskSpec> AllOf(Project project) =>
        [.. project.Entries(Table).Select(entry => new TaskSpec(entry))];

    public void Check(IReporter reporter)
    {
        entry.Value.WarnOfUnknownKeys(reporter, "run", "deps", "description", "env", "env-file", "dir", "each-module");
        if (Commands.Count == 0 && Deps.Count == 0)
            throw entry.Value.Error($"the task {Name} has neither `run` nor `deps`", "add run = \"COMMAND\"");
        // A dependency may be what writes the env file.
        _ = Deps.Count == 0 ? Variables : OwnVariables;
    }

    private List<VariableChange> ReadEnvFile(string name)
    {
        var path = Path.GetFullPath(name, entry.Document.Folder);
        var bytes = FileReader.Read(path, Limits.SmallFile)
            ?? throw entry.Value["env-file"]!.Error($"{path} does not exist", "create it, or remove `env-file`");
        return EnvFile.Parse(bytes, path);
    }
}
