using GoShim.Automation.Jobs;
using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Automation;

internal static class EachCommand
{
    private static readonly Flag Include = new(
        "include",
        "Only modules at or below a folder that matches; may be repeated",
        "GLOB"
    );
    private static readonly Flag Exclude = new("exclude", "Leave those out; may be repeated", "GLOB");

    public static CommandSpec Spec =>
        new(
            "each",
            "-- COMMAND...",
            "Run a command in every module of the repository, each with its own toolchain",
            "each --include 'services/*' -- go test ./...",
            Run
        )
        {
            Flags = [Include, Exclude, Flag.Jobs],
        };

    private static int Run(Invocation call)
    {
        var (root, runner) = (call.Project.Root, call.Runner);
        var modules = ModuleScan.Find(root, call.Values(Include), call.Values(Exclude));
        if (modules.Count == 0)
            throw new GoShimException($"no module in {root} matches", "`goshim why --all` lists the modules");
        using var environment = new JobEnvironment(call.Engine, call.Project);
        var results = runner.Run(
            modules.ConvertAll(module => environment.JobFor(module.Name, module.Folder, [call.Rest], () => []))
        );
        JobSummary.Show(call.Terminal, results);
        return JobSummary.ExitCodeOf(results);
    }
}
