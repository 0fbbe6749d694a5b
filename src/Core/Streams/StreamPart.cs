namespace GoShim.Core.Streams;

/// <summary>
/// Reads at most the next <paramref name="length"/> bytes of another stream, and leaves that stream open.
/// </summary>
/// <param name="onRead">Called after each read with the number of bytes read.</param>
internal sealed class StreamPart(Stream whole, long length, Action<int>? onRead = null) : ReadOnlyStream
{
    private long left = length;

    public override int Read(Span<byte> buffer) => IsOver ? 0 : Counted(whole.Read(buffer[..Most(buffer.Length)]));

    public override int Read(byte[] buffer, int offset, int count) =>
        IsOver ? 0 : Counted(whole.Read(buffer, offset, Most(count)));

    public void SkipRest() => CopyTo(Null);

    private bool IsOver => left <= 0;

    private int Most(int wanted) => (int)Math.Min(wanted, left);

    private int Counted(int read)
    {
        left -= read;
        onRead?.Invoke(read);
        return read;
    }
}
