using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Signing;

/// <summary>
/// checksums.txt: the release's version, then the lines of `sha256sum`. The version is inside what is signed, so an old
/// release cannot pose as a new one.
/// </summary>
public sealed record Checksums(SemanticVersion Version, IReadOnlyList<FileHash> Files)
{
    public const string Name = "checksums.txt",
        SignatureName = Name + ".sig",
        SignersName = Name + ".signers";
    private const string ReleaseLine = "# release: ";

    public static Checksums Parse(byte[] bytes, string place)
    {
        GoShimException Malformed(string problem) =>
            new($"{place} {problem}", "the release was not made by `goshim release`; tell whoever published it");

        var lines = Encoding.UTF8.GetString(bytes).Split('\n', StringSplitOptions.TrimEntries);
        var version = VersionIn(lines[0]) ?? throw Malformed($"does not begin with \"{ReleaseLine}vX.Y.Z\"");
        List<FileHash> files = [];
        foreach (var line in lines.Where(line => line is not ("" or ['#', ..])))
        {
            if (FileHash.ParseLine(line) is not { } file || !IsFileName(file.Name))
                throw Malformed($"has the malformed line {Wording.Quote(line)}");
            files.Add(file);
        }
        if (files.DistinctBy(file => file.Name).Count() != files.Count)
            throw Malformed("lists a file twice");
        return new(version, files);
    }

    public static bool IsInOwnFormat(byte[]? content) =>
        content.AsSpan().StartsWith(Encoding.UTF8.GetBytes(ReleaseLine));

    public static bool IsFileName(string name) =>
        name is not ("" or "." or "..")
        && name == name.Trim()
        && !name.Any(letter => letter is '/' or '\\' || char.IsControl(letter));

    public string? HashOf(string name) => Files.FirstOrDefault(file => file.Name == name)?.Sha256;

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        bytes.Write(Encoding.UTF8.GetBytes($"{ReleaseLine}{Version.Tag}\n"));
        FileHashCollection files = [.. Files];
        files.WriteList(bytes);
        return bytes.ToArray();
    }

    private static SemanticVersion? VersionIn(string line) =>
        line.StartsWith(ReleaseLine, StringComparison.Ordinal)
            ? SemanticVersion.TryParse(line[ReleaseLine.Length..])
            : null;
}
