namespace GoShim.Core.Trust;

/// <summary>A checksum database's name and public key, written NAME+HASH+KEY.</summary>
public sealed record SumDbKey(string Name, byte[] Hash, byte[] PublicKey)
{
    public const string Official = "sum.golang.org+033de0ae+Ac4zctda0e5eza+HJyk9SxEdh+s3Ux18htTTAD8OuAn8";
    private const byte Ed25519Kind = 1;
    private const byte MLDsaKind = 6;

    /// <summary>
    /// True for the post-quantum kind of key, which newer releases of Go can check and goshim cannot.
    /// </summary>
    public static bool IsMLDsa(string text) =>
        text.Split('+', 3) is [_, _, var encoded] && TreeHead.FromBase64(encoded) is [MLDsaKind, ..];

    public static SumDbKey? TryParse(string text)
    {
        // The key itself may hold more plus signs.
        if (text.Split('+', 3) is not [var name, var statedHash, var encoded])
            return null;
        if (name == "" || name.Any(letter => char.IsWhiteSpace(letter) || char.IsControl(letter)))
            return null;
        var key = TreeHead.FromBase64(encoded);
        if (key?.Length != Ed25519.KeyLength + 1 || key[0] != Ed25519Kind)
            return null;

        var hash = Sha256.Digest([.. Encoding.UTF8.GetBytes(name + "\n"), .. key])[..4];
        var agrees = Convert.ToHexString(hash).Equals(statedHash, StringComparison.OrdinalIgnoreCase);
        return agrees ? new(name, hash, key[1..]) : null;
    }
}
