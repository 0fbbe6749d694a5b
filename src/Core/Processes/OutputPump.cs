namespace GoShim.Core.Processes;

/// <summary>Copies one of a child's pipes, on a thread of its own.</summary>
internal sealed class OutputPump
{
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(1);
    private readonly Thread thread;

    // This counter is even while the thread waits to read from the pipe, and odd while the thread waits to write to the
    // reader of goshim's output.
    private long steps;

    public OutputPump(Stream from, Stream to)
    {
        thread = new(() => Copy(from, to)) { IsBackground = true };
        thread.Start();
    }

    /// <summary>
    /// Waits for the copy to end. It waits without limit for a slow reader of goshim's output, but not for an idle
    /// pipe: a process that the child left running may keep the pipe open forever.
    /// </summary>
    public void Finish(CancellationToken cancellation)
    {
        while (true)
        {
            var before = Volatile.Read(ref steps);
            if (thread.Join(IdleTimeout) || cancellation.IsCancellationRequested)
                return;
            var pipeWasSilent = before % 2 == 0 && Volatile.Read(ref steps) == before;
            if (pipeWasSilent)
                return;
        }
    }

    private void Copy(Stream from, Stream to)
    {
        var buffer = new byte[64 << 10];
        try
        {
            while (from.Read(buffer) is > 0 and var read)
            {
                Interlocked.Increment(ref steps);
                lock (to)
                    to.Write(buffer, 0, read);
                Interlocked.Increment(ref steps);
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // goshim stopped waiting for this copy, and the streams have been closed.
        }
    }
}
