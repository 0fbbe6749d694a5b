using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace GoShim.Core.Host;

/// <summary>
/// Work on several threads, which fails with the first item's own error and not with a bundle of them.
/// </summary>
public static class ParallelRunner
{
    public static void ForEach<T>(IEnumerable<T> items, int atOnce, Action<T> work)
    {
        try
        {
            // The pool starts with one thread for each core, which work that waits would use up.
            // One item at a time: a thread that took several ahead would keep them from an idle one.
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
