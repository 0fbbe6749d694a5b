using GoShim.Core.Streams;

namespace GoShim.Core.Network;

/// <summary>How long to wait for a server that sends nothing, and the token that cancels the wait earlier.</summary>
internal sealed record IdleTimeout(TimeSpan Silence, CancellationToken Cancellation)
{
    private const int SilentAttempts = 3;

    /// <summary>
    /// Returns how many bytes of the request's body have been sent. A server that is still accepting bytes is not idle.
    /// </summary>
    public Func<long> Sent { get; init; } = () => 0;

    public T Await<T>(Func<CancellationToken, ValueTask<T>> start)
    {
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        try
        {
            var pending = start(timer.Token);
            if (pending.IsCompleted)
                return pending.Result;
            var task = pending.AsTask();
            if (!EndsInTime(task))
                timer.Cancel();
            return task.GetAwaiter().GetResult();
        }
        catch (Exception error)
            when (timer.IsCancellationRequested
                && (error is OperationCanceledException || ConnectionFailures.Covers(error))
            )
        {
            Cancellation.ThrowIfCancellationRequested();
            throw Silent();
        }
    }

    public TransientException Silent() =>
        new($"no answer for {Silence.TotalSeconds:0}s", SilentAttempts, TimeSpan.Zero);

    /// <summary>The response's body, as a stream whose reads time out when the server sends nothing.</summary>
    public Stream BodyOf(HttpResponseMessage response) =>
        new TimedStream(this, response.Content.ReadAsStream(Cancellation));

    private bool EndsInTime(Task task)
    {
        while (true)
        {
            var before = Sent();
            if (Task.WaitAny([task], Silence) == 0)
                return true;
            if (Sent() == before)
                return false;
        }
    }

    private sealed class TimedStream(IdleTimeout timeout, Stream body) : ReadOnlyStream
    {
        public override int Read(byte[] buffer, int offset, int count)
        {
            try
            {
                return timeout.Await(token => body.ReadAsync(buffer.AsMemory(offset, count), token));
            }
            catch (Exception error) when (ConnectionFailures.Covers(error))
            {
                throw ConnectionFailures.Cut();
            }
        }

        public override int Read(Span<byte> buffer)
        {
            var bytes = new byte[buffer.Length];
            var read = Read(bytes, 0, bytes.Length);
            bytes.AsSpan(0, read).CopyTo(buffer);
            return read;
        }
    }
}
