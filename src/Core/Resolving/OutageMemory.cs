using System.Diagnostics;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Selection;

namespace GoShim.Core.Resolving;

/// <summary>
/// Behind a firewall that drops packets, finding that a release cannot be had takes minutes. When another toolchain
/// can stand in, that is found once in ten minutes, not on every call of `go`. So is any failure to get a default that
/// the call can do without.
/// </summary>
public sealed class OutageMemory(Home home, StandIns standIns, Surroundings surroundings)
{
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(3),
        Life = TimeSpan.FromMinutes(10);

    private string OutageMark => Path.Join(home.Cache, Home.OutageMark);

    private string MissMark => Path.Join(home.Cache, Home.MissMark);

    /// <summary>Every use of the network on the way to a launch goes through here.</summary>
    internal T Guard<T>(Choice choice, Fallback fallback, Func<T> attempt)
    {
        surroundings.StopTakingNotes(); // What a server says today, it may not say tomorrow.
        if (!fallback.ToModule && !fallback.Covers(choice))
            return attempt();
        var isRecent = IsRecent(OutageMark) || (fallback.IsOptional && IsRecent(MissMark));
        if (isRecent && standIns.HasOneFor(choice, fallback))
            throw SourceException.Unreachable(
                $"no source answered a few minutes ago; `goshim install {choice.Request}` tries again"
            );
        var watch = Stopwatch.StartNew();
        try
        {
            return attempt();
        }
        catch (SourceException failure) when (failure.Kind != SourceFailure.Rejected)
        {
            if (failure.Kind == SourceFailure.Unreachable && watch.Elapsed > Slow)
                Leave(OutageMark);
            else if (fallback.IsOptional)
                Leave(MissMark);
            throw;
        }
    }

    private static bool IsRecent(string mark) => (DateTime.UtcNow - File.GetLastWriteTimeUtc(mark)).Duration() < Life;

    private static void Leave(string mark) => FileMoves.Try(() => AtomicFile.Write(mark, [], durable: false));
}
