using GoShim.Automation.Jobs;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Launching;
using GoShim.Core.Projects;

namespace GoShim.Automation.Tasks;

/// <summary>Runs a project's commands, each with the toolchain and the tools of its folder.</summary>
public sealed class TaskRunner(LaunchPlanner planner, ProjectFinder projects, ToolPaths tools)
{
    /// <param name="inherit">False if even a single task must not inherit goshim's stdin and stdout.</param>
    /// <param name="goIn">Gives the Go for a folder, in place of the one that a launch there would choose.</param>
    public List<JobResult> Run(TaskPlan plan, JobRunner runner, bool inherit = true, Func<string, TaskGo>? goIn = null)
    {
        using var environment = new JobEnvironment(planner, projects, plan.Project, tools) { GoIn = goIn };
        List<Job> jobs = [];
        Dictionary<string, List<Job>> jobsOfTask = [];
        foreach (var step in plan.Steps)
        {
            var job =
                step.Commands.Count == 0
                    ? new(step.Name, [])
                    : environment.JobFor(step.Name, step.Folder, step.Commands, step.Task);
            jobs.Add(job with { Needs = [.. step.Needs.SelectMany(name => jobsOfTask[name])] });
            jobsOfTask.TryAdd(step.Task.Name, []);
            jobsOfTask[step.Task.Name].Add(jobs[^1]);
        }
        return runner.Run(jobs, inherit);
    }

    public List<JobResult> RunInEachModule(Project project, ModuleFilter filter, string[] command, JobRunner runner)
    {
        var modules = ModuleScan.Find(project.Root, filter);
        if (modules.Count == 0)
            throw new GoShimException($"no module in {project.Root} matches", "`goshim why --all` lists the modules");
        using var environment = new JobEnvironment(planner, projects, project, tools);
        return runner.Run(modules.ConvertAll(module => environment.JobFor(module.Name, module.Folder, [command])));
    }
}
