using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Versions;

namespace GoShim.Automation.Jobs;

/// <summary>A command that is found only when its turn comes: an earlier one may build it.</summary>
public delegate Command PendingCommand();

/// <summary>Commands that run in order, once the jobs that they need have passed.</summary>
public sealed record Job(string Name, IReadOnlyList<PendingCommand> Commands)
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
