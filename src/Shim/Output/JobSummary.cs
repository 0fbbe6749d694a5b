using GoShim.Automation.Jobs;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Output;

/// <summary>
/// The closing lines of `run`, `task` and `each`. They go to stderr, because stdout is the commands' own.
/// </summary>
internal static class JobSummary
{
    public static void Show(Terminal terminal, List<JobResult> results)
    {
        terminal.Notice(
            string.Join(
                ", ",
                results
                    .CountBy(result => result.Status)
                    .OrderBy(count => count.Key)
                    .Select(count => $"{count.Value} {Word(count.Key)}")
            )
        );
        terminal.Tell(
            Table.Of(
                results.Select(result =>
                    new[]
                    {
                        Word(result.Status),
                        result.Name,
                        result.Status == JobStatus.Skipped ? "" : $"{result.Time.TotalSeconds:0.0}s",
                        result.Status == JobStatus.Failed ? $"exit code {result.ExitCode}" : "",
                    }
                ),
                "  "
            )
        );
    }

    public static int ExitCodeOf(List<JobResult> results) =>
        results.TrueForAll(result => result.Status == JobStatus.Passed) ? ExitCode.Done : ExitCode.Failed;

    private static string Word(JobStatus status) =>
        status switch
        {
            JobStatus.Passed => "passed",
            JobStatus.Failed => "failed",
            _ => "skipped",
        };
}
