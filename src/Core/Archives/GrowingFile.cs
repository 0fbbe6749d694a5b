using System.Runtime.ExceptionServices;
using GoShim.Core.Files;
using GoShim.Core.Streams;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Archives;

/// <summary>
/// A download on disk that one thread appends to while other threads read. The file is the buffer between the network
/// and the unpacker: a slow unpacker does not slow the download, memory use is constant, and the bytes received so far
/// are kept if the process is killed.
/// </summary>
internal sealed class GrowingFile : IDisposable
{
    private readonly SafeFileHandle file;
    private readonly object gate = new();
    private long length;
    private bool ended;
    private ExceptionDispatchInfo? failure;

    public GrowingFile(string path)
    {
        Path = path;
        file = File.OpenHandle(
            path,
            FileMode.OpenOrCreate,
            FileAccess.ReadWrite,
            FileShare.ReadWrite | FileShare.Delete
        );
        length = RandomAccess.GetLength(file);
    }

    public string Path { get; }

    public long Length => Volatile.Read(ref length);

    public void Append(ReadOnlySpan<byte> bytes)
    {
        RandomAccess.Write(file, bytes, length);
        lock (gate)
        {
            length += bytes.Length;
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Marks the download as ended. If an error is given, readers throw that error.</summary>
    public void End(Exception? error)
    {
        lock (gate)
        {
            ended = true;
            failure = error is null ? null : ExceptionDispatchInfo.Capture(error);
            Monitor.PulseAll(gate);
        }
    }

    public void WaitForEnd() => WaitFor(long.MaxValue);

    /// <summary>
    /// Waits until at least one byte exists at the offset, then reads. Returns 0 at the end of the download.
    /// </summary>
    public int Read(long offset, Span<byte> buffer)
    {
        var available = WaitFor(offset + 1) - offset;
        var count = (int)Math.Clamp(available, 0, buffer.Length);
        return count == 0 ? 0 : RandomAccess.Read(file, buffer[..count], offset);
    }

    public Stream Open(long start = 0, long end = long.MaxValue) => new Section(this, start, end);

    public void Dispose() => file.Dispose();

    /// <summary>Closes the file and deletes it.</summary>
    public void Delete()
    {
        const long SlowToFree = 16 << 20;
        if (OperatingSystem.IsWindows() || Length < SlowToFree)
        {
            file.Dispose();
            FileMoves.TryDelete(Path);
            return;
        }
        // The system frees the blocks when the file is closed, which the install need not wait for.
        FileMoves.TryDelete(Path);
        new Thread(file.Dispose) { IsBackground = true }.Start();
    }

    private long WaitFor(long wanted)
    {
        lock (gate)
        {
            while (length < wanted && !ended)
                Monitor.Wait(gate);
            failure?.Throw();
            return length;
        }
    }

    private sealed class Section(GrowingFile source, long offset, long end) : ReadOnlyStream
    {
        public override int Read(Span<byte> buffer)
        {
            if (offset >= end)
                return 0;
            var wanted = (int)Math.Min(buffer.Length, end - offset);
            var read = source.Read(offset, buffer[..wanted]);
            offset += read;
            return read;
        }
    }
}
