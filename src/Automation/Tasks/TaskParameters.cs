using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Text;

namespace GoShim.Automation.Tasks;

/// <summary>A value that a task takes by name.</summary>
/// <param name="Default">Null if it must be given.</param>
public sealed record TaskParameter(string Name, string? Default, string Help)
{
    /// <summary>`name = "value"` is short for a parameter that has only a default.</summary>
    internal static TaskParameter Read(string name, TomlValue value)
    {
        if (!Paths.IsPlainName(name))
            throw value.Error(
                $"{Wording.Quote(name)} cannot be a parameter's name",
                "use letters, digits, hyphens and underscores"
            );
        return value.Kind == TomlKind.Table
            ? new(name, value["default"]?.AsScalar(), value["help"]?.AsText() ?? "")
            : new(name, value.AsScalar(), "");
    }
}

/// <summary>
/// The NAME=VALUE arguments of one run. Each value goes to every task in the run that has a parameter of that name.
/// </summary>
internal sealed class TaskParameters(IReadOnlyDictionary<string, string> given)
{
    public void RequireAllTaken(List<TaskSpec> tasks)
    {
        var known = tasks.SelectMany(task => task.Parameters).Select(parameter => parameter.Name).Distinct().ToList();
        if (given.Keys.FirstOrDefault(name => !known.Contains(name)) is { } unknown)
            throw new GoShimException(
                $"none of these tasks has a parameter {Wording.Quote(unknown)}",
                Wording.DidYouMean(unknown, known) ?? "`goshim task --list` shows each task's"
            );
    }

    public Dictionary<string, string> ValuesFor(TaskSpec task) =>
        task.Parameters.ToDictionary(parameter => parameter.Name, parameter => ValueOf(parameter, task));

    private string ValueOf(TaskParameter parameter, TaskSpec task)
    {
        var help = parameter.Help == "" ? "" : $" ({parameter.Help})";
        return given.GetValueOrDefault(parameter.Name)
            ?? parameter.Default
            ?? throw new GoShimException(
                $"the task {task.Name} needs its parameter {parameter.Name}{help}",
                $"add {parameter.Name}=VALUE"
            );
    }
}
