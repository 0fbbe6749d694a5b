using System.Diagnostics;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Network;

namespace GoShim.Core.Resolving;

/// <summary>
/// Behind a firewall that drops packets, it takes minutes to learn that a release is not available. When a fallback can
/// run, goshim waits for that once in ten minutes, and not on every call of `go`. Any failure to get an optional
/// default is remembered for as long.
/// </summary>
public sealed class OutageMemory(Home home, TrackedEnvironment environment)
{
    private static readonly TimeSpan SlowFailure = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan MarkLifetime = TimeSpan.FromMinutes(10);

    /// <summary>Its list was slow to fail, and its named release is still worth one try.</summary>
    private Candidate? slowToFail;

    private string OutageMark => Path.Join(home.Cache, Home.OutageMark);

    private string MissMark => Path.Join(home.Cache, Home.MissMark);

    /// <summary>Every use of the network for a candidate goes through here.</summary>
    /// <param name="lossIfDown">How the candidate loses if the network is down.</param>
    internal T Guard<T>(Candidate candidate, RemainingPlan remaining, Losses lossIfDown, Func<T> useNetwork)
    {
        // Do not cache this launch: a server may answer differently next time.
        environment.DisableLaunchCache();
        var shouldSkip = candidate.IsOptional
            ? IsRecent(OutageMark) || IsRecent(MissMark)
            : IsRecent(OutageMark)
                && !ReferenceEquals(candidate, slowToFail)
                && remaining.HasInstalledAfter(lossIfDown);
        if (shouldSkip)
            throw SourceException.Unreachable(
                $"no source answered a few minutes ago; `goshim install {candidate.Choice.Request}` tries again"
            );

        var watch = Stopwatch.StartNew();
        try
        {
            return useNetwork();
        }
        catch (SourceException failure) when (failure.Kind != SourceFailure.Rejected)
        {
            var wasSlowOutage = failure.Kind == SourceFailure.Unreachable && watch.Elapsed > SlowFailure;
            slowToFail = wasSlowOutage ? candidate : null;
            if (wasSlowOutage && remaining.ContinuesAfter(lossIfDown))
                Leave(OutageMark);
            else if (candidate.IsOptional)
                Leave(MissMark);
            throw;
        }
    }

    private static bool IsRecent(string mark) =>
        (DateTime.UtcNow - File.GetLastWriteTimeUtc(mark)).Duration() < MarkLifetime;

    private static void Leave(string mark) => FileMoves.Try(() => AtomicFile.Write(mark, [], durable: false));
}
