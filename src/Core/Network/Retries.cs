using GoShim.Core.Configuration;

namespace GoShim.Core.Network;

/// <summary>A failure that may pass.</summary>
/// <param name="problem">What happened.</param>
/// <param name="attempts">How many tries in a row it is worth.</param>
/// <param name="wait">How long the server asked to be left alone.</param>
internal sealed class TransientException(string problem, int attempts, TimeSpan? wait = null) : Exception(problem)
{
    public int Attempts => attempts;
    public TimeSpan? Wait => wait;
}

/// <summary>Tries again, with growing pauses, for as long as that is worth it.</summary>
internal sealed class Retries(IReporter reporter)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100),
        LongestPause = TimeSpan.FromSeconds(60);

    /// <param name="address">What is being fetched.</param>
    /// <param name="attempt">One try.</param>
    /// <param name="progress">How much has arrived. A try that adds to it is not counted as a failure.</param>
    /// <param name="cancellation">Ends a pause.</param>
    public T Run<T>(Address address, Func<T> attempt, Func<long> progress, CancellationToken cancellation)
    {
        for (var failures = 0; ; )
        {
            var before = progress();
            try
            {
                return attempt();
            }
            catch (TransientException failure)
            {
                failures = progress() > before ? 0 : failures + 1;
                if (failures >= failure.Attempts || failure.Wait > LongestPause)
                    throw new SourceException(SourceFailure.Unreachable, $"cannot fetch {address}: {failure.Message}");
                // The spread keeps a fleet that failed together from returning together.
                var pause =
                    failure.Wait > TimeSpan.Zero
                        ? failure.Wait.Value
                        : FirstPause * ((1 << failures) - 1) * (0.75 + Random.Shared.NextDouble() / 2);
                if (failure.Wait is not null || progress() > 0)
                    reporter.Notice(
                        $"{failure.Message}; trying {address} again{(pause.TotalSeconds >= 1 ? $" in {pause.TotalSeconds:0}s" : "")}"
                    );
                cancellation.WaitHandle.WaitOne(pause);
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }
}
