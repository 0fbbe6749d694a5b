using System.Text.Json.Nodes;
using GoShim.Automation.Jobs;
using GoShim.Automation.Tasks;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Automation;

internal static class TaskCommand
{
    private static readonly Flag ListThem = new("list", "List the tasks, and run none");
    private static readonly Flag Skip = new(
        "skip",
        "Skip this task, and any dependency that no other task needs; may be repeated",
        "NAME"
    );
    private static readonly Flag NoDeps = new("no-deps", "Run only the named tasks, without their dependencies");
    private static readonly Flag Quiet = new("quiet", "Show a task's output only if it fails");

    public static CommandSpec Spec =>
        new(
            "task",
            "[NAME...] [PARAM=VALUE...] [-- ARG...]",
            "Run tasks and their dependencies; with no name, run the default task or list the tasks",
            "task test -- -run TestParse",
            Run
        )
        {
            Flags = [ListThem, Skip, NoDeps, Quiet, Flag.Jobs, Flag.DryRun, Flag.Json],
            Completes = Operand.Task,
        };

    private static int Run(Invocation call)
    {
        var saysWhatToRun = call.Operands.Count > 0 || call.Rest.Length > 0;
        if (call.Has(ListThem) && saysWhatToRun)
            throw call.Misuse("--list takes no task");
        var asksForList = call.Has(ListThem) || (!saysWhatToRun && call.Has(Flag.Json) && !call.Has(Flag.DryRun));
        if (asksForList)
            return List(call);
        var request = TaskRequest.Read(call.Operands, call.Project) with
        {
            Arguments = call.Rest,
            Skipped = call.Values(Skip),
            WithoutDeps = call.Has(NoDeps),
        };
        if (request.Names.Count > 0)
            return Run(call, new(call.Project, request, call.Terminal));
        if (saysWhatToRun)
            throw call.Misuse(
                call.Rest.Length > 0
                    ? "the arguments after -- need the name of a task"
                    : "those parameters need the name of a task"
            );
        return List(call);
    }

    private static int Run(Invocation call, TaskPlan plan)
    {
        if (call.Has(Flag.DryRun))
            return call.ReportList([.. plan.Steps], ToJson, (List<TaskStep> steps) =>
                Table.Lines(steps.SelectMany(LinesOf))
            );
        if (call.Has(Flag.Json))
            throw call.Misuse("--json works only with --list or --dry-run, because a task's own output goes to stdout");

        var results = call.Parts.TaskRunner.Run(
            plan,
            new(call.Parts.JobConsole, call.Jobs) { IsQuiet = call.Has(Quiet) }
        );
        var failed = results.Find(result => result.Status == JobStatus.Failed);
        if (results.Count > 0 && (failed is not null || !call.Has(Quiet)))
            JobSummary.Show(call.Terminal, results);
        return failed?.ExitCode ?? ExitCode.Done;
    }

    private static int List(Invocation call)
    {
        var tasks = TaskSpec.AllOf(call.Project).FindAll(task => !task.IsHidden);
        if (tasks.Count == 0)
            call.Terminal.Notice("there are no tasks here; add [tasks.NAME] to go-toolchain.toml");
        return call.ReportList(tasks, ToJson, all => Table.Of([.. all.SelectMany(RowsOf)]));
    }

    private static JsonObject ToJson(TaskSpec task) =>
        new()
        {
            ["name"] = task.Name,
            ["description"] = task.Description,
            ["deps"] = JsonWriting.Array(task.Deps),
            ["default"] = task.IsDefault,
            ["params"] = JsonWriting.Array(task.Parameters, ToJson),
        };

    private static JsonObject ToJson(TaskParameter parameter) =>
        new()
        {
            ["name"] = parameter.Name,
            ["default"] = parameter.Default,
            ["help"] = parameter.Help,
        };

    private static IEnumerable<string[]> RowsOf(TaskSpec task)
    {
        var after = task.Deps.Count > 0 ? $" (after {string.Join(", ", task.Deps)})" : "";
        yield return [task.Name, task.Description + after + (task.IsDefault ? " (default)" : "")];
        foreach (var parameter in task.Parameters)
            yield return [$"  {parameter.Name}={parameter.Default ?? "VALUE"}", parameter.Help];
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
