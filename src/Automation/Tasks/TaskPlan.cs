using GoShim.Automation.Jobs;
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
    private readonly Engine engine;
    private readonly Project project;
    private readonly List<TaskStep> steps = [];

    /// <param name="engine">For the toolchains.</param>
    /// <param name="project">Whose tasks they are.</param>
    /// <param name="names">The tasks that were asked for.</param>
    /// <param name="arguments">Added to the last command of each of those.</param>
    public TaskPlan(Engine engine, Project project, IReadOnlyList<string> names, IReadOnlyList<string> arguments)
    {
        (this.engine, this.project) = (engine, project);
        var tasks = All(project).ToDictionary(task => task.Name);
        HashSet<string> planned = [];
        List<string> trail = [];

        void Visit(string name, TaskSpec? neededBy)
        {
            var task = tasks.GetValueOrDefault(name)
                ?? throw new GoShimException(
                    $"there is no task {Wording.Quote(name)}{(neededBy is null ? "" : $" (needed by {neededBy.Name}, {neededBy.Place})")}",
                    Wording.DidYouMean(name, tasks.Keys)
                        ?? (tasks.Count == 0 ? $"add [tasks.{name}] to go-toolchain.toml" : "`goshim task` lists them")
                );
            if (trail.Contains(name))
                throw new GoShimException(
                    $"tasks need each other in a cycle: {string.Join(" -> ", trail.SkipWhile(other => other != name).Append(name))}",
                    $"remove one of those from `deps` ({task.Place})"
                );
            if (!planned.Add(name))
                return;
            task.Check(engine.Reporter);
            trail.Add(name);
            foreach (var need in task.Deps)
                Visit(need, task);
            trail.RemoveAt(trail.Count - 1);
            steps.AddRange(StepsOf(task, names.Contains(name) ? arguments : []));
        }
        foreach (var name in names)
            Visit(name, null);
    }

    public IReadOnlyList<TaskStep> Steps => steps;

    public static IEnumerable<TaskSpec> All(Project project) =>
        project.Entries(TaskSpec.Table).Select(entry => new TaskSpec(entry));

    public List<JobResult> Run(JobRunner runner, bool inherit = true)
    {
        using var environment = new JobEnvironment(engine, project);
        List<(string Task, Job Job)> jobs = [];
        foreach (var step in steps)
        {
            var job =
                step.Commands.Count == 0
                    ? new(step.Name, [])
                    : environment.JobFor(step.Name, step.Folder, step.Commands, () => step.Task.Variables);
            var deps = step.Task.Deps;
            jobs.Add(
                (
                    step.Task.Name,
                    job with
                    {
                        Needs = [.. jobs.Where(earlier => deps.Contains(earlier.Task)).Select(earlier => earlier.Job)],
                    }
                )
            );
        }
        return runner.Run([.. jobs.Select(pair => pair.Job)], inherit);
    }

    private static IEnumerable<TaskStep> StepsOf(TaskSpec task, IReadOnlyList<string> arguments)
    {
        var commands = task.Commands;
        if (arguments.Count > 0)
            (
                commands.LastOrDefault()
                ?? throw new GoShimException(
                    $"the task {task.Name} has no command to take arguments",
                    "name the task that has it"
                )
            ).AddRange(arguments);
        if (!task.EachModule)
            return [new(task.Name, task, task.Folder, commands)];
        return Directory.Exists(task.Folder) && ModuleScan.Find(task.Folder) is { Count: > 0 } modules
            ? modules.Select(module => new TaskStep($"{task.Name} ({module.Name})", task, module.Folder, commands))
            : throw new GoShimException(
                $"{task.Place}: the task {task.Name} is for each module, and {task.Folder} holds none",
                "check `dir`, or remove `each-module`"
            );
    }
}
