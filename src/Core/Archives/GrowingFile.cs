using System.Runtime.ExceptionServices;
using GoShim.Core.Files;
using GoShim.Core.Streams;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Archives;

/// <summary>
/// A download on disk that one thread appends to while other threads read. The file is the buffer between the network
/// and the unpacker: a slow unpacker does not slow the download, memory use is constant, and the bytes received so far
/// are kept if the process is killed. A download that is read only once may give up the first and the last of these,
/// with <see cref="StopSaving"/>.
/// </summary>
internal sealed class GrowingFile : IDisposable
{
    private readonly SafeFileHandle file;
    private readonly object gate = new();
    private long length;
    private long savedLength;
    private bool ended;
    private ExceptionDispatchInfo? failure;
    private volatile OnlyReader? onlyReader;
    private volatile bool isSaving = true;

    public GrowingFile(string path)
    {
        Path = path;
        file = File.OpenHandle(
            path,
            FileMode.OpenOrCreate,
            FileAccess.ReadWrite,
            FileShare.ReadWrite | FileShare.Delete
        );
        savedLength = RandomAccess.GetLength(file);
        length = savedLength;
    }

    public string Path { get; }

    /// <summary>The bytes that have been received, whether or not they were saved.</summary>
    public long Length => Volatile.Read(ref length);

    public void Append(ReadOnlySpan<byte> bytes)
    {
        if (isSaving)
            Save(bytes);
        else
            onlyReader!.Send(bytes);
        Interlocked.Add(ref length, bytes.Length);
    }

    /// <summary>
    /// From now on, passes the bytes straight to the reader of <see cref="OpenOnce"/>, and so waits for that reader.
    /// Without such a reader, it does nothing. Call it on the thread that appends.
    /// </summary>
    public void StopSaving()
    {
        lock (gate)
        {
            isSaving = onlyReader is null;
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
        onlyReader?.EndSending();
    }

    public void WaitForEnd()
    {
        lock (gate)
        {
            while (!ended)
                Monitor.Wait(gate);
            failure?.Throw();
        }
    }

    /// <summary>
    /// Waits until at least one byte exists at the offset, then reads. Returns 0 at the end of what is saved.
    /// </summary>
    public int Read(long offset, Span<byte> buffer)
    {
        var available = WaitForSaved(offset + 1) - offset;
        var count = (int)Math.Clamp(available, 0, buffer.Length);
        return count == 0 ? 0 : RandomAccess.Read(file, buffer[..count], offset);
    }

    public Stream Open(long start = 0, long end = long.MaxValue) => new Section(this, start, end);

    /// <summary>
    /// Opens the download for a reader that goes through it once. Any other reader may then find only its start.
    /// Dispose of the stream before waiting for the end, because the download may be waiting for this reader.
    /// </summary>
    public Stream OpenOnce() => onlyReader = new(this);

    public void Dispose() => file.Dispose();

    /// <summary>Closes the file and deletes it.</summary>
    public void Delete()
    {
        const long SlowToFree = 8 << 20;
        if (OperatingSystem.IsWindows() || savedLength < SlowToFree)
        {
            file.Dispose();
            FileMoves.TryDelete(Path);
            return;
        }
        // The system frees the blocks when the file is closed, which the install need not wait for.
        FileMoves.TryDelete(Path);
        new Thread(file.Dispose) { IsBackground = true }.Start();
    }

    private void Save(ReadOnlySpan<byte> bytes)
    {
        RandomAccess.Write(file, bytes, savedLength);
        lock (gate)
        {
            savedLength += bytes.Length;
            Monitor.PulseAll(gate);
        }
    }

    private long WaitForSaved(long wanted)
    {
        lock (gate)
        {
            while (savedLength < wanted && !ended && isSaving)
                Monitor.Wait(gate);
            failure?.Throw();
            return savedLength;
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

    /// <summary>Reads what is saved, and then what it is sent.</summary>
    private sealed class OnlyReader(GrowingFile source) : ReadOnlyStream
    {
        private readonly Stream saved = source.Open();
        private readonly ChunkPipe unsaved = new();
        private readonly CancellationTokenSource stopped = new();

        public void Send(ReadOnlySpan<byte> bytes) => unsaved.SendCopy(bytes, stopped.Token);

        public void EndSending() => unsaved.End();

        public override int Read(Span<byte> buffer)
        {
            var read = saved.Read(buffer);
            if (read > 0 || buffer.IsEmpty || source.isSaving)
                return read;
            read = unsaved.Read(buffer);
            if (read == 0)
                source.WaitForEnd();
            return read;
        }

        protected override void Dispose(bool disposing)
        {
            stopped.Cancel();
            base.Dispose(disposing);
        }
    }
}
