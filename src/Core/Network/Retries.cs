using GoShim.Core.Configuration;

namespace GoShim.Core.Network;

/// <summary>A failure that may be temporary, so that a retry could succeed.</summary>
/// <param name="problem">What happened.</param>
/// <param name="attempts">How many consecutive failed attempts to allow before giving up.</param>
/// <param name="wait">How long to wait before the next attempt, such as the server's Retry-After.</param>
internal sealed class TransientException(string problem, int attempts, TimeSpan? wait = null) : Exception(problem)
{
    public int Attempts => attempts;
    public TimeSpan? Wait => wait;
    public string? Hint { get; init; }

    public SourceException AsFinal(Address address) =>
        SourceException.Unreachable($"cannot fetch {address}: {Message}", Hint);
}

/// <summary>
/// Retries after transient failures, with exponential backoff, until the failure's attempt limit is reached or the
/// server asks for too long a wait.
/// </summary>
internal sealed class Retries(IReporter reporter)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100),
        LongestPause = TimeSpan.FromSeconds(60);

    /// <param name="address">What is being fetched.</param>
    /// <param name="attempt">One try.</param>
    /// <param name="progress">
    /// Returns the number of bytes received. An attempt that increases this number resets the count of failures.
    /// </param>
    /// <param name="cancellation">Ends a pause.</param>
    public T Run<T>(Address address, Func<T> attempt, Func<long> progress, CancellationToken cancellation)
    {
        var failuresInARow = 0;
        while (true)
        {
            var before = progress();
            try
            {
                return attempt();
            }
            catch (TransientException failure)
            {
                failuresInARow = progress() > before ? 0 : failuresInARow + 1;
                if (failuresInARow >= failure.Attempts || failure.Wait > LongestPause)
                    throw failure.AsFinal(address);

                var pause = PauseAfter(failure, failuresInARow);
                var when = pause.TotalSeconds >= 1 ? $" in {pause.TotalSeconds:0}s" : "";
                if (failure.Wait is not null || progress() > 0)
                    reporter.Notice($"{failure.Message}; trying {address} again{when}");
                cancellation.WaitHandle.WaitOne(pause);
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    private static TimeSpan PauseAfter(TransientException failure, int failuresInARow)
    {
        if (failure.Wait > TimeSpan.Zero)
            return failure.Wait.Value;
        // Random jitter, so that many machines that failed at the same time do not all retry at the same time.
        var spread = 0.75 + Random.Shared.NextDouble() / 2;
        return FirstPause * ((1 << failuresInARow) - 1) * spread;
    }
}
