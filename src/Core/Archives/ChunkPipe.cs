using System.Buffers;
using System.Collections.Concurrent;
using GoShim.Core.Streams;

namespace GoShim.Core.Archives;

/// <summary>Carries bytes from another thread to the one that reads this stream, a few chunks at a time.</summary>
internal sealed class ChunkPipe : ReadOnlyStream
{
    private const int ChunkSize = 1 << 20;
    private const int QueueLength = 8;

    private readonly BlockingCollection<ArraySegment<byte>> chunks = new(QueueLength);
    private ArraySegment<byte> unread;

    /// <summary>Sends all the content. The reader sees the end of the stream afterwards, even if this fails.</summary>
    /// <param name="readerHasStopped">Ends the wait for a reader that will take no more.</param>
    public void SendAll(Stream content, CancellationToken readerHasStopped)
    {
        try
        {
            int length;
            do
            {
                var chunk = ArrayPool<byte>.Shared.Rent(ChunkSize);
                length = content.ReadAtLeast(chunk, ChunkSize, throwOnEndOfStream: false);
                chunks.Add(new(chunk, 0, length), readerHasStopped);
            } while (length >= ChunkSize);
        }
        finally
        {
            End();
        }
    }

    /// <summary>Sends a copy of the bytes. They are dropped if the reader has stopped.</summary>
    public void SendCopy(ReadOnlySpan<byte> bytes, CancellationToken readerHasStopped)
    {
        if (readerHasStopped.IsCancellationRequested)
            return;
        var chunk = ArrayPool<byte>.Shared.Rent(bytes.Length);
        bytes.CopyTo(chunk);
        try
        {
            chunks.Add(new(chunk, 0, bytes.Length), readerHasStopped);
        }
        catch (OperationCanceledException)
        {
            ArrayPool<byte>.Shared.Return(chunk);
        }
    }

    public void End() => chunks.CompleteAdding();

    public override int Read(Span<byte> buffer)
    {
        while (unread.Count == 0)
        {
            if (unread.Array is { } finished)
                ArrayPool<byte>.Shared.Return(finished);
            if (!chunks.TryTake(out unread, Timeout.Infinite))
                return 0;
        }
        var length = Math.Min(buffer.Length, unread.Count);
        unread.AsSpan(0, length).CopyTo(buffer);
        unread = unread[length..];
        return length;
    }
}
