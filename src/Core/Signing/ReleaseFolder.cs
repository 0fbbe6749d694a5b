using GoShim.Core.Files;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Signing;

/// <summary>A folder of release files, with their checksums and signatures.</summary>
public sealed class ReleaseFolder(string folder, string checksumsName = Checksums.Name)
{
    public const string GitIgnore = ".gitignore";

    private static readonly string[] SignatureEndings = [".sig", ".signers", ".asc", ".minisig", ".cosign", ".pem"];

    /// <summary>True if the folder has a checksums file in goshim's format.</summary>
    public bool HasOwnChecksums => Checksums.IsInOwnFormat(Read(checksumsName));

    /// <summary>
    /// Writes checksums.txt for the release files in the folder. If its content changes, the old .sig and .signers
    /// files are deleted.
    /// </summary>
    public Checksums WriteChecksums(SemanticVersion version)
    {
        RequireNoneForeign();
        var names = Names();
        if (names.Count == 0)
            throw new GoShimException(
                $"{folder} holds no files to sign",
                "name the folder that has the release's files"
            );
        if (names.Find(name => !Checksums.IsFileName(name)) is { } odd)
            throw new GoShimException(
                $"the name {Wording.Quote(odd)} cannot stand in {checksumsName}",
                "rename the file"
            );
        var checksums = new Checksums(
            version,
            [.. names.Select(name => new FileHash(name, Sha256.OfFile(PathOf(name))))]
        );
        if (!Read(checksumsName).AsSpan().SequenceEqual(checksums.ToBytes()))
        {
            File.Delete(PathOf(Own(Checksums.SignatureName)));
            File.Delete(PathOf(Own(Checksums.SignersName)));
            AtomicFile.Write(PathOf(checksumsName), checksums.ToBytes());
        }
        return checksums;
    }

    /// <summary>Signs checksums.txt with this key, and keeps any signatures by other keys.</summary>
    public void Sign(SigningKey key)
    {
        RequireNoneForeign();
        AddLine(Own(Checksums.SignatureName), key.Sign(Read(checksumsName)), Ed25519.SignatureLength);
        AddLine(Own(Checksums.SignersName), key.PublicKey, Ed25519.KeyLength);
    }

    /// <param name="keys">
    /// The keys that may have signed the checksums. Null reads the checksums without verifying a signature.
    /// </param>
    public Checksums Open(TrustedKeys? keys)
    {
        var content = Read(checksumsName)
            ?? throw new GoShimException(
                $"{folder} has no {checksumsName}",
                "name a release's folder; `goshim release sign` writes that file"
            );
        return keys?.Open(content, name => Read(Own(name)), folder) ?? Checksums.Parse(content, PathOf(checksumsName));
    }

    /// <summary>One line for each file that is missing, altered or not listed.</summary>
    public List<string> Differences(Checksums checksums)
    {
        var differences = checksums.Files.Select(DifferenceOf).OfType<string>().ToList();
        var unlisted = Names().Where(name => checksums.HashOf(name) is null);
        return [.. differences, .. unlisted.Select(name => $"{name} is not listed in {checksumsName}")];
    }

    /// <summary>
    /// The entries that no checksum covers: subfolders, hidden files, and files such as checksums.txt.bak that are
    /// named after the checksums file but are not a known kind of signature.
    /// </summary>
    public List<string> Uncovered() =>
        [
            .. FileReader
                .Names(folder)
                .Except([GitIgnore, WrittenFiles.Name])
                .Where(name => name[0] == '.' || Directory.Exists(PathOf(name)) || IsUnknownCompanion(name))
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>
    /// The checksums file and every file that is named after it, such as a signature. It cannot list these files.
    /// </summary>
    public List<string> Companions() => [.. FileReader.Names(folder).Where(IsCompanion).Order(StringComparer.Ordinal)];

    /// <summary>Those of the checksums file, its .sig and its .signers that exist and are in goshim's format.</summary>
    public List<string> OwnFiles() => [.. NamesOfOwnFiles.Where(IsInOwnFormat)];

    /// <summary>
    /// The public keys in the .signers file. That file is not signed, so being listed there is no reason to trust a
    /// key.
    /// </summary>
    public List<string> Signers() => TrustedKeys.HexLines(Read(Own(Checksums.SignersName)), Ed25519.KeyLength);

    private string[] NamesOfOwnFiles => [checksumsName, Own(Checksums.SignatureName), Own(Checksums.SignersName)];

    private bool IsInOwnFormat(string name)
    {
        if (name == checksumsName)
            return HasOwnChecksums;
        var length = name == Own(Checksums.SignatureName) ? Ed25519.SignatureLength : Ed25519.KeyLength;
        return TrustedKeys.HexLines(Read(name), length).Count > 0;
    }

    private void RequireNoneForeign()
    {
        if (NamesOfOwnFiles.FirstOrDefault(name => Path.Exists(PathOf(name)) && !IsInOwnFormat(name)) is { } foreign)
            throw WrittenFiles.NotOverwritten(PathOf(foreign), "move it away, and run this again");
    }

    private bool IsCompanion(string name) =>
        name == checksumsName || name.StartsWith(checksumsName + ".", StringComparison.Ordinal);

    private bool IsUnknownCompanion(string name) =>
        IsCompanion(name) && name != checksumsName && !SignatureEndings.Contains(Path.GetExtension(name));

    /// <summary>
    /// Adapts a default name to this folder's checksums file. For example, if that file is SHA256SUMS, then
    /// checksums.txt.sig becomes SHA256SUMS.sig.
    /// </summary>
    private string Own(string usualName) => checksumsName + usualName[Checksums.Name.Length..];

    private string? DifferenceOf(FileHash file)
    {
        if (!File.Exists(PathOf(file.Name)))
            return $"{file.Name} is missing";
        var actual = Sha256.OfFile(PathOf(file.Name));
        return actual == file.Sha256 ? null : $"{file.Name} was altered: expected {file.Sha256}, got {actual}";
    }

    /// <summary>The files that belong in checksums.txt.</summary>
    private List<string> Names()
    {
        var names = FileReader
            .Names(folder)
            .FindAll(name => name[0] != '.' && !IsCompanion(name) && File.Exists(PathOf(name)));
        if (names.Find(IsPrivateKey) is { } key)
            throw new GoShimException(
                $"{PathOf(key)} is a private key, and would be published with the release",
                "move it out of that folder"
            );
        return [.. names.Order(StringComparer.Ordinal)];
    }

    private bool IsPrivateKey(string name) =>
        new FileInfo(PathOf(name)).Length < Limits.SmallFile && SigningKeys.IsPrivateKey(Read(name) ?? []);

    private string PathOf(string name) => Path.Join(folder, name);

    private byte[]? Read(string name) => FileReader.Read(PathOf(name), Limits.SmallFile);

    private void AddLine(string name, string line, int bytes)
    {
        var lines = TrustedKeys.HexLines(Read(name), bytes).Append(line).Distinct();
        AtomicFile.WriteText(PathOf(name), string.Join('\n', lines) + "\n");
    }
}
