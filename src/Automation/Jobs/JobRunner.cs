using System.Collections.Concurrent;
using System.Diagnostics;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Text;

namespace GoShim.Automation.Jobs;

/// <summary>
/// Runs jobs, in parallel where they do not depend on each other. When a job fails, only the jobs that depend on it are
/// skipped.
/// </summary>
public sealed class JobRunner(JobConsole console, int parallel)
{
    private const int CannotRun = 127;

    /// <summary>Show a job's output only if it fails.</summary>
    public bool IsQuiet { get; init; }

    private sealed record Finished(Job Job, JobResult Result);

    /// <param name="jobs">Ordered so that each job comes after its dependencies.</param>
    /// <param name="inherit">False if even a single job must not inherit goshim's stdin and stdout.</param>
    public List<JobResult> Run(IReadOnlyList<Job> jobs, bool inherit = true)
    {
        // When jobs cannot overlap, each job uses the terminal directly, so it can prompt and use colour.
        var multiplexer = inherit && !IsQuiet && !MayOverlap(jobs) ? null : new OutputMultiplexer(console, IsQuiet);
        ChildProcess.AdoptOrphans();
        var results = Schedule(jobs, multiplexer);
        if (Interruption.Received is not null)
            ChildProcess.StopStragglers();
        Interruption.ThrowIfReceived();
        multiplexer?.ThrowIfOutputWasLost();
        return [.. jobs.Select(job => results[job])];
    }

    private bool MayOverlap(IReadOnlyList<Job> jobs)
    {
        var isChain = jobs.Zip(jobs.Skip(1))
            .All(pair => pair.Second.Needs.Contains(pair.First, ReferenceEqualityComparer.Instance));
        return parallel > 1 && !isChain;
    }

    private Dictionary<Job, JobResult> Schedule(IReadOnlyList<Job> jobs, OutputMultiplexer? multiplexer)
    {
        var results = new Dictionary<Job, JobResult>(ReferenceEqualityComparer.Instance);
        using var finished = new BlockingCollection<Finished>();
        var waiting = new JobQueue(jobs);
        var running = 0;
        while (results.Count < jobs.Count)
        {
            if (running == parallel || waiting.TakeReady() is not { } job)
            {
                var done = finished.Take();
                results[done.Job] = done.Result;
                waiting.Settle(done.Job);
                running--;
                continue;
            }
            var needsPassed = job.Needs.All(need => results[need].Status == JobStatus.Passed);
            if (Interruption.Token.IsCancellationRequested || !needsPassed)
            {
                results[job] = new(job.Name, JobStatus.Skipped, 0, TimeSpan.Zero);
                waiting.Settle(job);
                continue;
            }
            running++;
            var jobOutput = multiplexer?.AddJob(job.Name);
            new Thread(() => finished.Add(new(job, RunOne(job, jobOutput)))).Start();
        }
        return results;
    }

    private JobResult RunOne(Job job, OutputMultiplexer.JobOutput? jobOutput)
    {
        var watch = Stopwatch.StartNew();
        if (jobOutput is null)
            console.Reporter.Notice(OutputMultiplexer.Heading(job.Name));
        var exitCode = RunCommands(job, jobOutput);
        jobOutput?.Leave(passed: exitCode == 0);
        return new(job.Name, exitCode == 0 ? JobStatus.Passed : JobStatus.Failed, exitCode, watch.Elapsed);
    }

    /// <returns>The exit code of the first command that fails, or 0.</returns>
    private int RunCommands(Job job, OutputMultiplexer.JobOutput? jobOutput)
    {
        try
        {
            foreach (var findCommand in job.Commands)
            {
                var exitCode = ChildProcess.Run(
                    findCommand(),
                    jobOutput?.Output,
                    jobOutput?.Errors,
                    Interruption.Token
                );
                if (exitCode != 0)
                    return exitCode;
            }
            return 0;
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            var message = $"goshim: {error.Message}\n  hint: {GoShimException.From(error).Hint}\n";
            (jobOutput?.Errors ?? console.Errors).Write(Encoding.UTF8.GetBytes(SafeText.Printable(message)));
            return CannotRun;
        }
        catch (OperationCanceledException)
        {
            return 128 + Libc.Interrupt;
        }
    }
}
