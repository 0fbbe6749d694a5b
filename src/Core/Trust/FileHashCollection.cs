using System.Collections;
using System.Security.Cryptography;

namespace GoShim.Core.Trust;

/// <summary>
/// The names and hashes of many files. An install holds them for the whole archive until it writes the receipt, so they
/// are packed as bytes: each file takes its 32-byte digest, followed by its name in UTF-8. Several threads may add
/// files at once, but nothing may read the collection meanwhile.
/// </summary>
public sealed class FileHashCollection : IEnumerable<FileHash>
{
    private const int DigestLength = SHA256.HashSizeInBytes;
    private const int BlockLength = 128 << 10;
    private const int OutputBufferLength = 16 << 10;

    private readonly Lock adding = new();
    private readonly List<ReadOnlyMemory<byte>> entries = [];
    private Memory<byte> restOfBlock;

    public void Add(FileHash file)
    {
        var length = DigestLength + Encoding.UTF8.GetByteCount(file.Name);
        lock (adding)
        {
            var entry = Allocate(length);
            file.CopyDigestTo(entry.Span);
            Encoding.UTF8.GetBytes(file.Name, entry.Span[DigestLength..]);
            entries.Add(entry);
        }
    }

    /// <summary>
    /// Writes the lines that `sha256sum` would, sorted by the bytes of the names. Go's h1 hash uses the same order.
    /// </summary>
    /// <param name="prefix">Text to put before each name.</param>
    public void WriteList(Stream output, string prefix = "")
    {
        entries.Sort((left, right) => NameOf(left).SequenceCompareTo(NameOf(right)));
        var beforeName = Encoding.UTF8.GetBytes($"  {prefix}");
        Span<byte> hex = stackalloc byte[2 * DigestLength];
        var buffered = new BufferedStream(output, OutputBufferLength);
        foreach (var entry in entries)
        {
            Convert.TryToHexStringLower(DigestOf(entry), hex, out _);
            buffered.Write(hex);
            buffered.Write(beforeName);
            buffered.Write(NameOf(entry));
            buffered.Write("\n"u8);
        }
        buffered.Flush();
    }

    public IEnumerator<FileHash> GetEnumerator()
    {
        foreach (var entry in entries)
            yield return new(Encoding.UTF8.GetString(NameOf(entry)), DigestOf(entry));
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static ReadOnlySpan<byte> DigestOf(ReadOnlyMemory<byte> entry) => entry.Span[..DigestLength];

    private static ReadOnlySpan<byte> NameOf(ReadOnlyMemory<byte> entry) => entry.Span[DigestLength..];

    private Memory<byte> Allocate(int length)
    {
        if (restOfBlock.Length < length)
            restOfBlock = GC.AllocateUninitializedArray<byte>(Math.Max(length, BlockLength));
        var allocated = restOfBlock[..length];
        restOfBlock = restOfBlock[length..];
        return allocated;
    }
}
