using GoShim.Automation.Jobs;
using GoShim.Core.Calls;
using GoShim.Core.Launching;
using GoShim.Core.Processes;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class RunCommand
{
    public static CommandSpec Spec =>
        new(
            "run",
            "REQUEST[,REQUEST] -- COMMAND...",
            "Run a command with a toolchain, or once with each of several",
            "run 1.26,stable -- go test ./...",
            Run
        )
        {
            Completes = Operand.Request,
        };

    private static int Run(Invocation call)
    {
        var requests = call.Operands[0].Split(',').Select(call.RequestOf).Distinct().ToList();
        if (requests is [var only])
            return Launcher.Become(Command.Find(call.Rest, LaunchFor(only, call).WithPath()));

        // Install all toolchains first, so that a mistyped version is reported before a long test run.
        var jobs = requests.ConvertAll(request => Job.With(request, LaunchFor(request, call), call.Rest));
        var results = new JobRunner(call.Parts.JobConsole, parallel: 1).Run(jobs);
        JobSummary.Show(call.Terminal, results);
        return JobSummary.ExitCodeOf(results);
    }

    /// <summary>
    /// As with `go +REQUEST`, only a `go` command that runs other programs (such as `go test`) lets those programs
    /// select a different toolchain. Any other command keeps the requested toolchain throughout.
    /// </summary>
    private static Launch LaunchFor(Request request, Invocation call)
    {
        var own = GoArguments.OfCommand(call.Rest);
        var arguments =
            own.Kind == CallKind.RunsPrograms ? own : GoArguments.None with { LinksPrograms = own.LinksPrograms };
        return call.Parts.Planner.PlanIn(folder: null, arguments.Asking(request));
    }
}
