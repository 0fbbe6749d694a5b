namespace GoShim.Core.Host;

/// <summary>Copies one of a child's pipes, on a thread of its own.</summary>
internal sealed class OutputPump
{
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(1);
    private readonly Thread thread;

    // Even while it waits for the pipe, odd while it waits for whoever reads goshim's output.
    private long steps;

    public OutputPump(Stream from, Stream to)
    {
        thread = new(() => Copy(from, to)) { IsBackground = true };
        thread.Start();
    }

    /// <summary>
    /// Waits for a slow reader as long as it takes, but not for a silent pipe: something that the child left running
    /// may hold it for ever.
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
            // It was given up on, and its streams are closed.
        }
    }
}
