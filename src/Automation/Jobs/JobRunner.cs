using System.Collections.Concurrent;
using System.Diagnostics;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Versions;

namespace GoShim.Automation.Jobs;

/// <summary>
/// Commands that run in order, once the jobs that they need have passed. Each is found only when its turn comes: an
/// earlier one may build it.
/// </summary>
public sealed record Job(string Name, IReadOnlyList<Func<Command>> Commands)
{
    public IReadOnlyList<Job> Needs { get; init; } = [];

    /// <summary>One command with the toolchain of a request. It is named for both, where they differ.</summary>
    public static Job With(Request request, Launch launch, IReadOnlyList<string> words)
    {
        var toolchain = launch.Toolchain.Name;
        var saysItAll = request.Fixed is not null || $"{request}" == toolchain;
        return new(saysItAll ? toolchain : $"{request} ({toolchain})", [() => Command.Find(words, launch.WithPath())]);
    }
}

public enum JobStatus
{
    Passed,
    Failed,
    Skipped,
}

public sealed record JobResult(string Name, JobStatus Status, int ExitCode, TimeSpan Time);

/// <summary>goshim's own stdout and stderr, for the output of what it runs.</summary>
public sealed record JobConsole(Stream Output, Stream Errors, IReporter Reporter);

/// <summary>
/// Runs jobs, side by side where they do not need each other. A failure skips what needs that job, and no more.
/// </summary>
public sealed class JobRunner(JobConsole console, int parallel)
{
    private const int CannotRun = 127;

    /// <param name="jobs">Each after those that it needs.</param>
    /// <param name="inherit">False to keep even a lone job off goshim's own stdin and stdout.</param>
    public List<JobResult> Run(IReadOnlyList<Job> jobs, bool inherit = true)
    {
        // When no two can overlap, each gets the terminal itself, and so can prompt and use colour.
        var desk =
            inherit && (parallel == 1 || jobs.Zip(jobs.Skip(1)).All(pair => pair.Second.Needs.Contains(pair.First)))
                ? null
                : new OutputDesk(console);
        ChildProcess.AdoptOrphans();
        var results = new Dictionary<Job, JobResult>(ReferenceEqualityComparer.Instance);
        var waiting = jobs.ToList();
        using var finished = new BlockingCollection<(Job Job, JobResult Result)>();
        for (var running = 0; waiting.Count + running > 0; )
        {
            var ready = running < parallel ? waiting.FindIndex(job => job.Needs.All(results.ContainsKey)) : -1;
            if (ready < 0)
            {
                var (done, result) = finished.Take();
                (results[done], running) = (result, running - 1);
                continue;
            }
            var job = waiting[ready];
            waiting.RemoveAt(ready);
            if (
                Interruption.Token.IsCancellationRequested
                || job.Needs.Any(need => results[need].Status != JobStatus.Passed)
            )
            {
                results[job] = new(job.Name, JobStatus.Skipped, 0, TimeSpan.Zero);
                continue;
            }
            running++;
            var seat = desk?.Sit(job.Name);
            new Thread(() => finished.Add((job, Run(job, seat)))).Start();
        }
        if (Interruption.Received is not null)
            ChildProcess.StopStragglers();
        Interruption.ThrowIfReceived();
        desk?.ThrowIfOutputWasLost();
        return [.. jobs.Select(job => results[job])];
    }

    private JobResult Run(Job job, OutputDesk.Seat? seat)
    {
        var watch = Stopwatch.StartNew();
        if (seat is null)
            console.Reporter.Notice(OutputDesk.Heading(job.Name));
        int exitCode;
        try
        {
            exitCode = job
                .Commands.Select(command => ChildProcess.Run(command(), seat?.Output, seat?.Errors, Interruption.Token))
                .FirstOrDefault(code => code != 0);
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            (seat?.Errors ?? console.Errors).Write(
                Encoding.UTF8.GetBytes($"goshim: {error.Message}\n  hint: {GoShimException.From(error).Hint}\n")
            );
            exitCode = CannotRun;
        }
        catch (OperationCanceledException)
        {
            exitCode = 128 + Libc.Interrupt;
        }
        seat?.Leave();
        return new(job.Name, exitCode == 0 ? JobStatus.Passed : JobStatus.Failed, exitCode, watch.Elapsed);
    }
}
