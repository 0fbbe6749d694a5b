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
        if (call.Operands.Count == 0 && call.Rest.Length > 0)
            throw call.Misuse("the arguments after -- need a task to go to");
        if (call.Operands.Count == 0)
            return List(call);
        var plan = new TaskPlan(call.Project, call.Operands, call.Rest, call.Terminal);
        if (call.Has(Flag.DryRun))
            return call.ReportList([.. plan.Steps], ToJson, (List<TaskStep> steps) =>
                Table.Lines(steps.SelectMany(LinesOf))
            );
        if (call.Has(Flag.Json))
            throw call.Misuse("--json goes with the list or with --dry-run: a task's own output is on stdout");

        var results = call.Parts.TaskRunner.Run(plan, call.Runner);
        JobSummary.Show(call.Terminal, results);
        return results.Find(result => result.Status == JobStatus.Failed)?.ExitCode ?? ExitCode.Done;
    }

    private static int List(Invocation call)
    {
        var tasks = TaskSpec.AllOf(call.Project);
        if (tasks.Count == 0)
            call.Terminal.Notice("there are no tasks here; add [tasks.NAME] to go-toolchain.toml");
        return call.ReportList(tasks, ToJson, all => Table.Of(all, ToRow));
    }

    private static JsonObject ToJson(TaskSpec task) =>
        new()
        {
            ["name"] = task.Name,
            ["description"] = task.Description,
            ["deps"] = JsonWriting.Array(task.Deps),
        };

    private static string[] ToRow(TaskSpec task)
    {
        var after = task.Deps.Count > 0 ? $" (after {string.Join(", ", task.Deps)})" : "";
        return [task.Name, task.Description + after];
    }

    private static JsonObject ToJson(TaskStep step) =>
        new()
        {
            ["name"] = step.Name,
            ["dir"] = step.Folder,
            ["deps"] = JsonWriting.Array(step.Task.Deps),
            ["commands"] = JsonWriting.Array(step.Commands, words => JsonWriting.Array(words)),
        };

    private static IEnumerable<string> LinesOf(TaskStep step) =>
        [$"{step.Name}, in {step.Folder}", .. step.Commands.Select(words => "  " + CommandWords.Join(words))];
}
