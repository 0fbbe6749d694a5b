using System.Runtime.InteropServices;

namespace GoShim.Core.Trust;

/// <summary>A file's name, with forward slashes, and its SHA-256.</summary>
public sealed record FileHash
{
    private const int HexLength = 64;
    private const int HalfLength = 16;

    // An install holds one of these for each file of the archive. As hex text, the hash would take five times the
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

    /// <summary>The lines that `sha256sum` writes, sorted by name.</summary>
    public static byte[] List(IEnumerable<FileHash> files, string prefix = "")
    {
        using var bytes = new MemoryStream();
        WriteList(bytes, files, prefix);
        return bytes.ToArray();
    }

    /// <summary>Writes the lines of <see cref="List"/>, without holding them all in memory.</summary>
    public static void WriteList(Stream output, IEnumerable<FileHash> files, string prefix = "")
    {
        const int BufferLength = 16 * 1024;
        var sorted = files.ToList();
        sorted.Sort((left, right) => CompareAsUtf8(left.Name, right.Name));
        var withoutByteOrderMark = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var writer = new StreamWriter(output, withoutByteOrderMark, BufferLength, leaveOpen: true);
        foreach (var file in sorted)
            writer.Write($"{file.Sha256}  {prefix}{file.Name}\n");
    }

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

    // UTF-16 puts characters beyond U+FFFF before U+E000 to U+FFFF. UTF-8, and so Go's h1, puts them after.
    private static int CompareAsUtf8(string left, string right)
    {
        static int Rank(char letter) => char.IsSurrogate(letter) ? letter + 0x10000 : letter;
        var same = left.AsSpan().CommonPrefixLength(right);
        if (same == left.Length || same == right.Length)
            return left.Length - right.Length;
        return Rank(left[same]) - Rank(right[same]);
    }
}
