using GoShim.Core.Streams;

namespace GoShim.Core.Network;

/// <summary>Reads a file for an upload, and counts the bytes read so far.</summary>
internal sealed class UploadStream(string path, IReporter reporter) : ReadOnlyStream
{
    private readonly FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
    private long sent;

    public long Sent => Interlocked.Read(ref sent);

    public long Size { get; } = new FileInfo(path).Length;

    public override int Read(Span<byte> buffer)
    {
        var read = file.Read(buffer);
        reporter.ShowProgress(Path.GetFileName(path), Interlocked.Add(ref sent, read), Size);
        return read;
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        return new(Read(buffer.Span));
    }

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        reporter.EndProgress(Path.GetFileName(path));
        base.Dispose(disposing);
    }
}
