using System.Buffers.Binary;

namespace GoShim.Core.Archives;

/// <summary>
/// The checksum in a zip's directory, eight bytes at a step. It proves nothing, and only tells files apart.
/// </summary>
internal static class Crc32
{
    private const uint Polynomial = 0xEDB88320;
    private static readonly uint[] Tables = MakeTables();

    /// <param name="crc">Of all that came before; 0 at the start.</param>
    public static uint Append(uint crc, ReadOnlySpan<byte> bytes)
    {
        var tables = Tables;
        crc = ~crc;
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            var word = BinaryPrimitives.ReadUInt64LittleEndian(bytes) ^ crc;
            crc = 0;
            for (var table = 7 * 256; table >= 0; table -= 256, word >>= 8)
                crc ^= tables[table + (byte)word];
        }
        foreach (var next in bytes)
            crc = tables[(byte)crc ^ next] ^ (crc >> 8);
        return ~crc;
    }

    /// <summary>Table N has the effect of a byte that N zeros follow.</summary>
    private static uint[] MakeTables()
    {
        var tables = new uint[8 * 256];
        for (var index = 0; index < tables.Length; index++)
        {
            var crc = index < 256 ? (uint)index : tables[index - 256];
            for (var bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * Polynomial);
            tables[index] = crc;
        }
        return tables;
    }
}
