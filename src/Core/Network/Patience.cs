using GoShim.Core.Host;

namespace GoShim.Core.Network;

/// <summary>How long a server may be silent, and what ends the wait sooner.</summary>
internal sealed record Patience(TimeSpan Silence, CancellationToken Cancellation)
{
    private const int SilentAttempts = 3;

    public T Await<T>(Func<CancellationToken, ValueTask<T>> start)
    {
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        try
        {
            var pending = start(timer.Token);
            if (pending.IsCompleted)
                return pending.Result;
            timer.CancelAfter(Silence);
            return pending.AsTask().GetAwaiter().GetResult();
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

    /// <summary>An answer's body, as a stream that gives up when the server goes silent.</summary>
    public Stream BodyOf(HttpResponseMessage response) =>
        new TimedStream(this, response.Content.ReadAsStream(Cancellation));

    private sealed class TimedStream(Patience patience, Stream body) : ReadOnlyStream
    {
        public override int Read(byte[] buffer, int offset, int count)
        {
            try
            {
                return patience.Await(token => body.ReadAsync(buffer.AsMemory(offset, count), token));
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
