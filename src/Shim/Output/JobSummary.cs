using GoShim.Automation.Jobs;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Output;

/// <summary>
/// The closing lines of `run`, `task` and `each`. They go to stderr, because stdout is reserved for the output of the
/// commands.
/// </summary>
internal static class JobSummary
{
    public static void Show(Terminal terminal, List<JobResult> results)
    {
        var counts = results.CountBy(result => result.Status).OrderBy(count => count.Key);
        terminal.Notice(string.Join(", ", counts.Select(count => $"{count.Value} {Word(count.Key)}")));
        terminal.Tell(Table.Of(results, ToRow, "  "));
    }

    public static int ExitCodeOf(List<JobResult> results) =>
        results.TrueForAll(result => result.Status == JobStatus.Passed) ? ExitCode.Done : ExitCode.Failed;

    private static string[] ToRow(JobResult result)
    {
        var time = result.Status == JobStatus.Skipped ? "" : $"{result.Time.TotalSeconds:0.0}s";
        var exitCode = result.Status == JobStatus.Failed ? $"exit code {result.ExitCode}" : "";
        return [Word(result.Status), result.Name, time, exitCode];
    }

    private static string Word(JobStatus status) =>
        status switch
        {
            JobStatus.Passed => "passed",
            JobStatus.Failed => "failed",
            _ => "skipped",
        };
}
