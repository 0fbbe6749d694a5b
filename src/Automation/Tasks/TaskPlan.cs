using GoShim.Automation.Projects;
using GoShim.Core;

namespace GoShim.Automation.Tasks;

/// <summary>A task in one folder. A task with `each-module` has a step for each module.</summary>
public sealed record TaskStep(string Name, TaskSpec Task, string Folder, IReadOnlyList<IReadOnlyList<string>> Commands);

/// <summary>
/// The named tasks and all that they need, each once and after its needs. Every mistake is found here, before anything
/// runs.
/// </summary>
public sealed class TaskPlan
{
    private readonly List<TaskStep> steps = [];

    /// <param name="project">Whose tasks they are.</param>
    /// <param name="names">The tasks that were asked for.</param>
    /// <param name="arguments">Added to the last command of each of those.</param>
    /// <param name="reporter">Hears of unknown keys.</param>
    public TaskPlan(Project project, IReadOnlyList<string> names, IReadOnlyList<string> arguments, IReporter reporter)
    {
        Project = project;
        foreach (var task in new TaskOrder(TaskSpec.AllOf(project), reporter).Of(names))
            steps.AddRange(StepsOf(task, names.Contains(task.Name) ? arguments : []));
    }

    public Project Project { get; }

    public IReadOnlyList<TaskStep> Steps => steps;

    private static List<TaskStep> StepsOf(TaskSpec task, IReadOnlyList<string> arguments)
    {
        var commands = task.Commands;
        if (arguments.Count > 0 && commands.Count == 0)
            throw new GoShimException(
                $"the task {task.Name} has no command to take arguments",
                "name the task that has it"
            );
        commands.LastOrDefault()?.AddRange(arguments);
        if (!task.EachModule)
            return [new(task.Name, task, task.Folder, commands)];

        var modules = Directory.Exists(task.Folder) ? ModuleScan.Find(task.Folder) : [];
        if (modules.Count == 0)
        {
            throw new GoShimException(
                $"{task.Place}: the task {task.Name} is for each module, and {task.Folder} holds none",
                "check `dir`, or remove `each-module`"
            );
        }
        return modules.ConvertAll(module => new TaskStep(
            $"{task.Name} ({module.Name})",
            task,
            module.Folder,
            commands
        ));
    }
}
