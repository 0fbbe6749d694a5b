using System.Text.Json.Nodes;
using GoShim.Automation.Jobs;
using GoShim.Automation.Tasks;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Automation;

internal static class TaskCommand
{
    public static CommandSpec Spec =>
        new(
            "task",
            "[NAME...] [-- ARG...]",
            "Run tasks, after those that they need; with no name, list them",
            "task test -- -run TestParse",
            Run
        )
        {
            Flags = [Flag.Jobs, Flag.DryRun, Flag.Json],
            Completes = Operand.Task,
        };

    private static int Run(Invocation call)
    {
        if (call.Operands.Count == 0)
            return call.Rest.Length == 0
                ? List(call)
                : throw call.Misuse("the arguments after -- need a task to go to");
        var plan = new TaskPlan(call.Engine, call.Project, call.Operands, call.Rest);
        if (call.Has(Flag.DryRun))
            return ShowPlan(call, plan);
        if (call.Has(Flag.Json))
            throw call.Misuse("--json goes with the list or with --dry-run: a task's own output is on stdout");

        var results = plan.Run(call.Runner);
        JobSummary.Show(call.Terminal, results);
        return results.Find(result => result.Status == JobStatus.Failed)?.ExitCode ?? ExitCode.Done;
    }

    private static int List(Invocation call)
    {
        var tasks = TaskPlan.All(call.Project).ToList();
        if (tasks.Count == 0)
            call.Terminal.Notice("there are no tasks here; add [tasks.NAME] to go-toolchain.toml");
        call.Report(() => JsonWriting.Array(tasks, task => new JsonObject
                {
                    ["name"] = task.Name,
                    ["description"] = task.Description,
                    ["deps"] = JsonWriting.Array(task.Deps),
                }), () => Table.Of(tasks.Select(task => new[] { task.Name, task.Description + (task.Deps.Count > 0 ? $" (after {string.Join(", ", task.Deps)})" : "") })));
        return ExitCode.Done;
    }

    private static int ShowPlan(Invocation call, TaskPlan plan)
    {
        call.Report(() => JsonWriting.Array(plan.Steps, step => new JsonObject
                {
                    ["name"] = step.Name,
                    ["dir"] = step.Folder,
                    ["deps"] = JsonWriting.Array(step.Task.Deps),
                    ["commands"] = JsonWriting.Array(step.Commands, words => JsonWriting.Array(words)),
                }), () => Table.Lines(plan.Steps.SelectMany(step => step.Commands.Select(words => "  " + CommandWords.Join(words)).Prepend($"{step.Name}, in {step.Folder}"))));
        return ExitCode.Done;
    }
}
