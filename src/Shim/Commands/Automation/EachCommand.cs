using GoShim.Core.Projects;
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
    private static readonly Flag Exclude = new(
        "exclude",
        "Skip the modules at or below a folder that matches; may be repeated",
        "GLOB"
    );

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
        var filter = new ModuleFilter(call.Values(Include), call.Values(Exclude));
        var results = call.Parts.TaskRunner.RunInEachModule(call.Project, filter, call.Rest, call.Runner);
        JobSummary.Show(call.Terminal, results);
        return JobSummary.ExitCodeOf(results);
    }
}
