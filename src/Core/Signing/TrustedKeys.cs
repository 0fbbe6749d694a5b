using GoShim.Core.Text;
using GoShim.Core.Trust;

namespace GoShim.Core.Signing;

/// <summary>
/// The public keys that are trusted to sign a release. A signature by any one of them is enough, so that keys can be
/// rotated.
/// </summary>
public sealed class TrustedKeys(IReadOnlyList<string> keys, Ed25519 ed25519)
{
    /// <summary>Reads checksums.txt, if a trusted key signed exactly these bytes.</summary>
    /// <param name="content">checksums.txt.</param>
    /// <param name="read">Gets another file of the same release, or null.</param>
    /// <param name="place">The release, for messages.</param>
    public Checksums Open(byte[] content, Func<string, byte[]?> read, string place)
    {
        var signatures = HexLines(read(Checksums.SignatureName), Ed25519.SignatureLength);
        if (signatures.Count == 0)
            throw new GoShimException(
                $"{place} has no signature in {Checksums.SignatureName}",
                "an unsigned release is never used; tell whoever published it"
            );
        if (keys.Any(key => Signed(key, content, signatures)))
            return Checksums.Parse(content, $"the {Checksums.Name} of {place}");

        // Verification has failed. A signature does not name its key, so only the list of signers can distinguish an
        // untrusted key from an altered file. That list is not signed, so it only selects the error message.
        var signers = HexLines(read(Checksums.SignersName), Ed25519.KeyLength);
        if (signers.Find(signer => Signed(signer, content, signatures)) is { } stranger)
            throw new GoShimException(
                $"{place} is signed by a key that is not trusted: {stranger}",
                "trust it only if its publisher confirms it to you by another route"
            );
        var problem =
            signers.Count > 0
                ? $"the {Checksums.Name} of {place} was altered after it was signed"
                : $"the signature of {place} matches no trusted key: "
                    + $"it was signed with another key, or {Checksums.Name} was altered";
        throw new GoShimException(problem, "do not use this release; tell whoever published it");
    }

    internal static List<string> HexLines(byte[]? file, int bytes)
    {
        const int MostLines = 100;
        var lines = TextFile.Decode(file).Text.Split('\n', StringSplitOptions.TrimEntries);
        return [.. lines.Where(line => line.Length == 2 * bytes && line.All(char.IsAsciiHexDigit)).Take(MostLines)];
    }

    private bool Signed(string key, byte[] content, List<string> signatures) =>
        signatures.Exists(signature =>
            ed25519.Verify(Convert.FromHexString(key), content, Convert.FromHexString(signature))
        );
}
