using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace GoShim.Core.Processes;

/// <summary>
/// Runs work on several threads. On failure it throws the first exception itself, not an AggregateException.
/// </summary>
public static class ParallelRunner
{
    public static void ForEach<T>(IEnumerable<T> items, int atOnce, Action<T> work)
    {
        ProcessLimits.StartThreadPool();
        try
        {
            // The thread pool starts with one thread per core, and blocking work would use them all, so its minimum is
            // raised. Threads take one item at a time: a thread that buffered several items would keep them from an
            // idle thread.
            var queue = Partitioner.Create(items, EnumerablePartitionerOptions.NoBuffering);
            ThreadPool.GetMinThreads(out var workers, out var others);
            ThreadPool.SetMinThreads(Math.Max(workers, 2 * atOnce), others);
            Parallel.ForEach(queue, new ParallelOptions { MaxDegreeOfParallelism = atOnce }, work);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
