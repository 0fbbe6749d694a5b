using System.Buffers.Binary;
using System.IO.Compression;
using GoShim.Core.Host;

namespace GoShim.Core.Archives;

/// <summary>What a zip's directory says of an entry. None of it is believed.</summary>
/// <param name="Start">Where its own header is.</param>
internal sealed record ListedEntry(string Name, uint Crc, long Size, long PackedSize, bool IsDeflated, long Start)
{
    /// <summary>Where whatever follows it begins.</summary>
    public long End { get; init; }
}

/// <summary>
/// Reads a zip from its end, for fetching only some entries. A zip64, or one with a long comment, is refused.
/// </summary>
internal static class ZipDirectory
{
    public const int TailLength = 1024;
    private const int EndLength = 22,
        ListingLength = 46,
        HeaderLength = 30,
        Deflated = 8;

    /// <summary>Where the directory is, going by the zip's last bytes.</summary>
    public static (long Start, int Length) Locate(ReadOnlySpan<byte> tail)
    {
        var at = tail.LastIndexOf("PK\x05\x06"u8);
        if (at < 0 || tail.Length - at < EndLength || Long(tail, at + 12) is 0 or > Limits.GoReleaseIndex)
            throw new InvalidDataException("its directory cannot be found");
        return (Long(tail, at + 16), (int)Long(tail, at + 12));
    }

    /// <returns>In the order in which they lie in the zip.</returns>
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

    /// <summary>Hands the entry's content to the reader.</summary>
    /// <param name="bytes">From the entry's start to its end.</param>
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
