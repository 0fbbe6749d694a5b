using GoShim.Core;
using GoShim.Core.Projects;

namespace GoShim.Automation.Tasks;

/// <summary>A task in one folder. A task with `each-module` has a step for each module.</summary>
public sealed record TaskStep(string Name, TaskSpec Task, string Folder, IReadOnlyList<IReadOnlyList<string>> Commands)
{
    /// <summary>The names of the tasks that this step waits for.</summary>
    public IReadOnlyList<string> Needs { get; init; } = [];
}

/// <summary>What to run.</summary>
/// <param name="Names">The tasks that were asked for.</param>
public sealed record TaskRequest(IReadOnlyList<string> Names)
{
    /// <summary>Extra arguments, added to the last command of each requested task.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    public IReadOnlyDictionary<string, string> Parameters { get; init; } = new Dictionary<string, string>();

    /// <summary>Tasks to leave out, together with the dependencies that no other task has.</summary>
    public IReadOnlyList<string> Skipped { get; init; } = [];

    public bool WithoutDeps { get; init; }

    /// <summary>
    /// Separates NAME=VALUE parameters from task names. If no task is named, the default task is requested, if there is
    /// one.
    /// </summary>
    public static TaskRequest Read(IReadOnlyList<string> words, Project project)
    {
        var tasks = project.Entries(TaskSpec.Table).Select(entry => entry.Name).ToList();
        var names = words.Where(word => !word.Contains('=') || tasks.Contains(word)).ToList();
        Dictionary<string, string> parameters = [];
        foreach (var pair in words.Where(word => !names.Contains(word)).Select(word => word.Split('=', 2)))
            parameters[pair[0]] = pair[1];
        if (names.Count == 0 && TaskSpec.DefaultOf(project) is { } usual)
            names.Add(usual.Name);
        return new(names) { Parameters = parameters };
    }
}

/// <summary>
/// The requested tasks and all their dependencies. Each task appears once, after its dependencies. Every mistake is
/// found here, before anything runs.
/// </summary>
public sealed class TaskPlan
{
    private readonly List<TaskStep> steps = [];

    /// <param name="project">The project that defines the tasks.</param>
    /// <param name="reporter">Receives the warnings about unknown keys.</param>
    public TaskPlan(Project project, TaskRequest request, IReporter reporter)
    {
        Project = project;
        var order = new TaskOrder(TaskSpec.AllOf(project), request, reporter);
        var tasks = order.ToList();
        var parameters = new TaskParameters(request.Parameters);
        parameters.RequireAllTaken(tasks);
        foreach (var task in tasks)
        {
            var arguments = request.Names.Contains(task.Name) ? request.Arguments : [];
            var needs = order.NeedsOf(task);
            var own = StepsOf(task.With(parameters.ValuesFor(task)), arguments);
            steps.AddRange(own.Select(step => step with { Needs = needs }));
        }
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
        if (task.EachModule is not { } filter)
            return [new(task.Name, task, task.Folder, commands)];

        var modules = Directory.Exists(task.Folder) ? ModuleScan.Find(task.Folder, filter) : [];
        if (modules.Count == 0)
            throw new GoShimException(
                $"{task.Place}: the task {task.Name} is for each module, and {task.Folder} holds none",
                "check `dir` and the patterns, or remove `each-module`"
            );
        return modules.ConvertAll(module => new TaskStep(
            $"{task.Name} ({module.Name})",
            task,
            module.Folder,
            commands
        ));
    }
}
