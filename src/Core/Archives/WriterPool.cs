using System.Runtime.ExceptionServices;
using GoShim.Core.Processes;

namespace GoShim.Core.Archives;

/// <summary>
/// Threads that write files while the caller continues to read the archive. The queue is short, which limits the memory
/// that an install uses.
/// </summary>
internal sealed class WriterPool : IDisposable
{
    private readonly List<Action<EntryWriter>> queue = [];
    private readonly int queueLength;
    private readonly Thread[] threads;
    private readonly CancellationTokenSource failed = new();
    private volatile ExceptionDispatchInfo? failure;
    private volatile bool abandoned;
    private bool isClosed;

    /// <param name="writers">The number of threads. Null chooses it from the number of processors.</param>
    public WriterPool(StagedTree tree, int? writers = null, int queueLength = 20)
    {
        this.queueLength = queueLength;
        // One more than the processors, because a writer may wait for the disk. More than a few do not help, because
        // they wait for the file system's own locks.
        threads = new Thread[writers ?? Math.Min(Environment.ProcessorCount + 1, 4)];
        foreach (var index in Enumerable.Range(0, threads.Length))
        {
            threads[index] = new(() => Work(tree, index)) { IsBackground = true };
            threads[index].Start();
        }
    }

    public void Post(Action<EntryWriter> job)
    {
        failure?.Throw();
        Interruption.ThrowIfReceived();
        lock (queue)
        {
            while (queue.Count >= queueLength)
                Monitor.Wait(queue);
            queue.Add(job);
            Monitor.PulseAll(queue);
        }
    }

    /// <summary>Reads the content on the calling thread, while a job on a writer thread consumes it.</summary>
    public void Post(Stream content, Action<EntryWriter, Stream> job)
    {
        var pipe = new ChunkPipe();
        Post(writer => job(writer, pipe));
        try
        {
            pipe.SendAll(content, failed.Token);
        }
        catch (OperationCanceledException) when (failure is not null)
        {
            failure.Throw();
        }
    }

    /// <summary>Waits for all posted jobs, and throws if one of them failed.</summary>
    public void Finish()
    {
        Drain();
        failure?.Throw();
    }

    /// <summary>Waits until all threads have ended, so that the caller can then delete the tree.</summary>
    public void Dispose()
    {
        abandoned = true;
        Drain();
        failed.Dispose();
    }

    private void Drain()
    {
        lock (queue)
        {
            isClosed = true;
            Monitor.PulseAll(queue);
        }
        Array.ForEach(threads, thread => thread.Join());
    }

    /// <summary>
    /// Each thread takes from its own part of the queue. Jobs that are next to each other often write into one folder,
    /// where the system creates only one file at a time.
    /// </summary>
    /// <returns>Null when no more jobs will come.</returns>
    private Action<EntryWriter>? Take(int thread)
    {
        lock (queue)
        {
            while (queue.Count == 0 && !isClosed)
                Monitor.Wait(queue);
            if (queue.Count == 0)
                return null;
            var position = thread * (queue.Count - 1) / Math.Max(1, threads.Length - 1);
            var job = queue[position];
            queue.RemoveAt(position);
            Monitor.PulseAll(queue);
            return job;
        }
    }

    private void Work(StagedTree tree, int thread)
    {
        using var writer = new EntryWriter(tree);
        while (Take(thread) is { } job)
        {
            try
            {
                if (failure is null && !abandoned)
                    job(writer);
            }
            catch (Exception error)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
                failed.Cancel();
            }
        }
    }
}
