using System.Runtime.InteropServices;

namespace GoShim.Core.Trust;

/// <summary>A file's name, with forward slashes, and its SHA-256.</summary>
public sealed record FileHash
{
    private const int HexLength = 64;
    private const int HalfLength = 16;

    // `gc` and `verify` hold one of these for each file of a toolchain. As hex text, the hash would take five times the
    // space.
    private readonly UInt128 firstHalf;
    private readonly UInt128 secondHalf;

    public FileHash(string name, string sha256)
        : this(name, Convert.FromHexString(sha256)) { }

    public FileHash(string name, ReadOnlySpan<byte> digest)
    {
        Name = name;
        firstHalf = MemoryMarshal.Read<UInt128>(digest);
        secondHalf = MemoryMarshal.Read<UInt128>(digest[HalfLength..]);
    }

    public string Name { get; init; }

    /// <summary>In lowercase hex.</summary>
    public string Sha256 => Convert.ToHexStringLower(MemoryMarshal.AsBytes([firstHalf, secondHalf]));

    /// <summary>Writes the 32 bytes of the hash.</summary>
    public void CopyDigestTo(Span<byte> destination) =>
        MemoryMarshal.AsBytes([firstHalf, secondHalf]).CopyTo(destination);

    /// <returns>Null if it is not a line of `sha256sum`.</returns>
    public static FileHash? ParseLine(string line)
    {
        if (line.Length <= HexLength + 1 || line[HexLength] != ' ')
            return null;
        var hash = line[..HexLength];
        var rest = line[(HexLength + 1)..];
        // sha256sum writes ' ' before the name in text mode, and '*' in binary mode.
        var name = rest[0] is ' ' or '*' ? rest[1..] : rest;
        return Trust.Sha256.IsHex(hash) ? new(name, hash) : null;
    }
}
