using System.Diagnostics;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// Behind a firewall that drops packets, finding that a release cannot be had takes minutes. When another toolchain
/// can stand in, that is found once in ten minutes, not on every call of `go`.
/// </summary>
public sealed class OutageMemory(Home home, StandIns standIns)
{
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(3),
        Life = TimeSpan.FromMinutes(10);

    private string Mark => Path.Join(home.Cache, Home.OutageMark);

    internal T Guard<T>(Choice choice, GoVersion? needs, Func<T> attempt)
    {
        if (choice.Reason.Step != SelectionStep.Default && !choice.TakesStandIn)
            return attempt();
        var isRecent = (DateTime.UtcNow - File.GetLastWriteTimeUtc(Mark)).Duration() < Life;
        if (isRecent && standIns.HasOneFor(choice, needs))
            throw SourceException.Unreachable(
                $"no source answered a few minutes ago; `goshim install {choice.Request}` tries again"
            );
        var watch = Stopwatch.StartNew();
        try
        {
            return attempt();
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable && watch.Elapsed > Slow)
        {
            FileMoves.Try(() => AtomicFile.Write(Mark, [], durable: false));
            throw;
        }
    }
}
