using System.Buffers.Binary;
using System.IO.Compression;
using GoShim.Core.Streams;

namespace GoShim.Core.Archives;

/// <summary>An entry as the zip's central directory describes it. None of these values is trusted.</summary>
/// <param name="Start">The offset of the entry's local header.</param>
internal sealed record ListedEntry(string Name, uint Crc, long Size, long PackedSize, bool IsDeflated, long Start)
{
    /// <summary>The offset of the next entry, or of the central directory after the last entry.</summary>
    public long End { get; init; }
}

/// <summary>
/// Reads the central directory at the end of a zip, so that only some entries need to be downloaded. A zip64 file, or a
/// zip with a long comment, is refused.
/// </summary>
internal static class ZipDirectory
{
    public const int TailLength = 1024;
    private const int EndLength = 22,
        ListingLength = 46,
        HeaderLength = 30,
        Deflated = 8;

    /// <summary>Finds the offset and the length of the central directory from the zip's last bytes.</summary>
    public static (long Start, int Length) Locate(ReadOnlySpan<byte> tail)
    {
        var at = tail.LastIndexOf("PK\x05\x06"u8);
        if (at < 0 || tail.Length - at < EndLength || Long(tail, at + 12) is 0 or > Limits.Listing)
            throw new InvalidDataException("it is not a complete zip file");
        return (Long(tail, at + 16), (int)Long(tail, at + 12));
    }

    /// <returns>The entries, sorted by their offset in the zip.</returns>
    public static List<ListedEntry> Parse(ReadOnlySpan<byte> directory, long directoryStart)
    {
        List<ListedEntry> entries = [];
        while (directory.StartsWith("PK\x01\x02"u8))
        {
            var nameLength = Short(directory, 28);
            var name = Encoding.UTF8.GetString(directory.Slice(ListingLength, nameLength));
            entries.Add(
                new(
                    name,
                    Crc: Long(directory, 16),
                    Size: Long(directory, 24),
                    PackedSize: Long(directory, 20),
                    IsDeflated: Short(directory, 10) == Deflated,
                    Start: Long(directory, 42)
                )
            );
            directory = directory[(ListingLength + nameLength + Short(directory, 30) + Short(directory, 32))..];
        }
        entries.Sort((left, right) => left.Start.CompareTo(right.Start));
        var ends = entries.Skip(1).Select(next => next.Start).Append(directoryStart);
        return [.. entries.Zip(ends, (entry, end) => entry with { End = end })];
    }

    /// <summary>Passes the entry's decompressed content to the reader.</summary>
    /// <param name="bytes">The zip's bytes from the entry's start offset to its end offset.</param>
    public static void Open(ListedEntry entry, Stream bytes, Action<Stream> reader)
    {
        var header = new byte[HeaderLength];
        bytes.ReadExactly(header);
        bytes.ReadExactly(new byte[Short(header, 26) + Short(header, 28)]);
        using var packed = new StreamPart(bytes, entry.PackedSize);
        using Stream content = entry.IsDeflated ? new DeflateStream(packed, CompressionMode.Decompress) : packed;
        reader(content);
    }

    private static ushort Short(ReadOnlySpan<byte> bytes, int offset) =>
        BinaryPrimitives.ReadUInt16LittleEndian(bytes[offset..]);

    private static uint Long(ReadOnlySpan<byte> bytes, int offset) =>
        BinaryPrimitives.ReadUInt32LittleEndian(bytes[offset..]);
}
