using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Core.Audit;

/// <summary>
/// Reads which Go built a program, without running it. On every system, Go's linker writes a header of 32 bytes: a
/// magic text, the size of a pointer, and flags. From Go 1.18 on, the version follows it, after one byte of length.
/// </summary>
public static class BuiltProgram
{
    private const int HeaderLength = 32;
    private const int LongestRecord = HeaderLength + 1 + sbyte.MaxValue;
    private const int ChunkLength = 1 << 20;
    private const byte HasInlineVersion = 2;

    /// <summary>An older program only points to its version. The last such Go has the fewest vulnerabilities.</summary>
    private static AuditSubject BeforeInlineVersions => new("go1.17.13 or older", GoVersion.Parse("1.17.13"));

    private static byte[] Magic => [0xFF, .. " Go buildinf:"u8];

    /// <returns>More than one if the file holds several programs, as a universal binary does.</returns>
    public static List<AuditSubject> ToolchainsOf(string path)
    {
        const string Hint = "give a program that Go has built; unpack it first if it is compressed";
        using var file = FileReader.TryOpen(path)
            ?? throw new GoShimException($"cannot read {path}", "check that you may read it");
        List<AuditSubject> found = [];
        var buffer = new byte[ChunkLength + LongestRecord];
        var size = new FileInfo(FileReader.RealPath(path) ?? path) is { Exists: true } info ? info.Length : 0;
        for (long offset = 0; offset < size; offset += ChunkLength)
        {
            var read = FileReader.ReadAt(file, buffer, offset);
            found.AddRange(InChunk(buffer.AsSpan(0, Math.Max(read, 0))));
        }
        return found.Count > 0
            ? [.. found.Distinct()]
            : throw new GoShimException($"{path} has no record of a Go that built it", Hint);
    }

    private static List<AuditSubject> InChunk(ReadOnlySpan<byte> chunk)
    {
        List<AuditSubject> found = [];
        for (var start = 0; chunk[start..].IndexOf(Magic) is var next and >= 0; start += next + 1)
        {
            if (SubjectOf(chunk[(start + next)..], start + next) is { } subject)
                found.Add(subject);
        }
        return found;
    }

    /// <returns>Null where the magic text is only a string, as in a program that reads such headers itself.</returns>
    private static AuditSubject? SubjectOf(ReadOnlySpan<byte> record, int offset)
    {
        if (record.Length <= HeaderLength || record[Magic.Length..] is not [4 or 8, <= 3 and var flags, ..])
            return null;
        if ((flags & HasInlineVersion) == 0)
            return offset % 16 == 0 ? BeforeInlineVersions : null;
        var length = record[HeaderLength];
        var rest = record[(HeaderLength + 1)..];
        if (length > rest.Length || record[16..HeaderLength].ContainsAnyExcept((byte)0))
            return null;
        var name = Encoding.UTF8.GetString(rest[..length]);
        return AuditSubject.Of(
            name,
            GoVersion.FromToolchainName(name) is { IsLanguage: false } version ? version : null
        );
    }
}
