using GoShim.Automation.Jobs;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Text;

namespace GoShim.Automation.Tasks;

/// <summary>
/// One [tasks.NAME]. Each key is read when it is needed, so a mistake in one task does not stop another.
/// </summary>
/// <param name="values">The values of the task's parameters; null until a run has determined them.</param>
public sealed class TaskSpec(ProjectEntry entry, Dictionary<string, string>? values = null)
{
    public const string Table = "tasks";

    public string Name => entry.Name;
    public string Place => entry.Value.Place;

    private string File => entry.Document.Path;
    public string Description => entry.Value["description"]?.AsText() ?? "";
    public IReadOnlyList<string> Deps => entry.Value["deps"]?.AsTextList() ?? [];
    public bool IsDefault => entry.Value["default"]?.AsFlag() ?? false;
    public bool IsHidden => entry.Value["hidden"]?.AsFlag() ?? false;

    /// <summary>
    /// The modules to run the task in; null unless `each-module` is on. `true` means all modules. Patterns select
    /// modules, and a pattern that starts with ! excludes them.
    /// </summary>
    public ModuleFilter? EachModule
    {
        get
        {
            if (entry.Value["each-module"] is not { } value || (value.Kind == TomlKind.Flag && !value.AsFlag()))
                return null;
            var patterns = (value.Kind == TomlKind.Flag ? [] : value.AsTextList()).ToLookup(pattern =>
                pattern.StartsWith('!')
            );
            return new([.. patterns[false]], [.. patterns[true].Select(pattern => pattern[1..])]);
        }
    }

    public List<TaskParameter> Parameters =>
        [
            .. entry.Value["params"]?.AsTable().Members.Select(member => TaskParameter.Read(member.Key, member.Value))
                ?? [],
        ];

    /// <summary>`name = "command"` is short for a task with only `run`.</summary>
    public List<List<string>> Commands
    {
        get
        {
            var run = entry.Value.Kind == TomlKind.Table ? entry.Value["run"] : entry.Value;
            var filling = new Expansion(Place);
            // The words are split first, so a parameter's value is never split.
            return run is null
                ? []
                : CommandWords.SplitEach(run).ConvertAll(words => words.ConvertAll(word => Fill(word, filling)));
        }
    }

    public string Folder =>
        Paths.Clean(Path.Combine(entry.Document.Folder, Fill(entry.Value["dir"]?.AsText() ?? "", new(Place))));

    /// <summary>From `env-file`, then `env`, which wins.</summary>
    public List<VariableChange> Variables => [.. EnvFiles.SelectMany(ReadEnvFile), .. OwnVariables];

    private IReadOnlyList<string> EnvFiles =>
        (entry.Value["env-file"]?.AsTextList() ?? []) is { Count: <= Limits.EnvFiles } names
            ? names
            : throw entry.Value.Error(
                $"`env-file` names more than the limit of {Limits.EnvFiles} files",
                "merge some of the files"
            );

    private List<VariableChange> OwnVariables
    {
        get
        {
            var filling = new Expansion(Place);
            return EnvFile
                .FromTable(entry.Value["env"])
                .ConvertAll(change => change with { Value = Fill(change.Value!, filling) });
        }
    }

    public static List<TaskSpec> AllOf(Project project) =>
        [.. project.Entries(Table).Select(entry => new TaskSpec(entry))];

    /// <summary>The default task of the nearest file that has one; null if no file has one.</summary>
    public static TaskSpec? DefaultOf(Project project)
    {
        var defaults = AllOf(project).FindAll(task => task.IsDefault);
        if (defaults is [var first, var second, ..] && first.File == second.File)
            throw new GoShimException(
                $"{second.Place}: both {first.Name} and {second.Name} are the default task",
                "keep `default = true` in one"
            );
        return defaults.FirstOrDefault();
    }

    public TaskSpec With(Dictionary<string, string> parameterValues) => new(entry, parameterValues);

    /// <param name="soundEnvFiles">The env files that were already checked for other tasks.</param>
    public void Check(IReporter reporter, HashSet<string> soundEnvFiles)
    {
        entry.Value.WarnOfUnknownKeys(
            reporter,
            "run",
            "deps",
            "description",
            "env",
            "env-file",
            "dir",
            "each-module",
            "default",
            "hidden",
            "params"
        );
        foreach (var (_, parameter) in entry.Value["params"]?.AsTable().Members ?? [])
            parameter.WarnOfUnknownKeys(reporter, "default", "help");
        if (Commands.Count == 0 && Deps.Count == 0)
            throw entry.Value.Error($"the task {Name} has neither `run` nor `deps`", "add run = \"COMMAND\"");
        _ = OwnVariables;
        // A dependency may create the env file, so the files are checked only for a task with no dependencies.
        foreach (var name in Deps.Count == 0 ? EnvFiles : [])
        {
            if (soundEnvFiles.Add(Path.GetFullPath(name, entry.Document.Folder)))
                ReadEnvFile(name);
        }
    }

    /// <summary>Fills in the parameters. A ${name} that is not a parameter is left unchanged.</summary>
    private string Fill(string text, Expansion filling) =>
        values is null ? text : filling.Fill(text, values.GetValueOrDefault);

    private List<VariableChange> ReadEnvFile(string name)
    {
        var path = Path.GetFullPath(name, entry.Document.Folder);
        var bytes = FileReader.Read(path, Limits.SmallFile)
            ?? throw entry.Value["env-file"]!.Error($"{path} does not exist", "create it, or remove `env-file`");
        return EnvFile.Parse(bytes, path);
    }
}
