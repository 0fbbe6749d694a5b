using GoShim.Core;
using GoShim.Core.Trust;

namespace GoShim.Updater.Signing;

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
        if (
            !lines[0].StartsWith(ReleaseLine, StringComparison.Ordinal)
            || SemanticVersion.TryParse(lines[0][ReleaseLine.Length..]) is not { } version
        )
            throw Malformed($"does not begin with \"{ReleaseLine}vX.Y.Z\"");
        var files = lines
            .Where(line => line is not ("" or ['#', ..]))
            .Select(line =>
                FileHash.ParseLine(line) is { } file && IsFileName(file.Name)
                    ? file
                    : throw Malformed($"has the malformed line {Wording.Quote(line)}")
            )
            .ToList();
        return files.DistinctBy(file => file.Name).Count() == files.Count
            ? new(version, files)
            : throw Malformed("lists a file twice");
    }

    /// <summary>True for checksums.txt and its signatures, which it cannot list.</summary>
    public static bool IsOwnFile(string name) =>
        name is Name or SignatureName or SignersName or $"{Name}.asc" or $"{Name}.minisig" or $"{Name}.cosign";

    public static bool IsFileName(string name) =>
        name is not ("" or "." or "..")
        && name == name.Trim()
        && !name.Any(letter => letter is '/' or '\\' || char.IsControl(letter));

    public string? HashOf(string name) => Files.FirstOrDefault(file => file.Name == name)?.Sha256;

    public byte[] ToBytes() => [.. Encoding.UTF8.GetBytes($"{ReleaseLine}{Version.Tag}\n"), .. FileHash.List(Files)];
}
