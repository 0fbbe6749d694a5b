using GoShim.Core;
using GoShim.Core.Launching;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Automation.Jobs;

/// <summary>
/// A command whose program is looked up just before it runs, because an earlier command may build that program.
/// </summary>
public delegate Command PendingCommand();

/// <summary>Commands that run in order, once all the jobs that this job depends on have passed.</summary>
public sealed record Job(string Name, IReadOnlyList<PendingCommand> Commands)
{
    public IReadOnlyList<Job> Needs { get; init; } = [];

    /// <summary>
    /// A job that runs one command with the requested toolchain. The job's name shows both the request and the
    /// toolchain if they differ, as in "stable (go1.27.3)".
    /// </summary>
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

/// <summary>goshim's own stdout and stderr, which receive the output of the commands that it runs.</summary>
public sealed record JobConsole(Stream Output, Stream Errors, IReporter Reporter);
