namespace GoShim.Core.Trust;

/// <summary>A checksum database's name and public key, written NAME+HASH+KEY.</summary>
public sealed record SumDbKey(string Name, byte[] Hash, byte[] PublicKey)
{
    public const string Official = "sum.golang.org+033de0ae+Ac4zctda0e5eza+HJyk9SxEdh+s3Ux18htTTAD8OuAn8";
    private const byte Ed25519Kind = 1;

    public static SumDbKey? TryParse(string text)
    {
        // The key itself may hold more plus signs.
        if (
            text.Split('+', 3) is not [{ Length: > 0 } name, var hash, var encoded]
            || name.Any(letter => char.IsWhiteSpace(letter) || char.IsControl(letter))
            || TreeHead.FromBase64(encoded) is not ([Ed25519Kind, ..] and { Length: Ed25519.KeyLength + 1 } key)
        )
        {
            return null;
        }
        var computed = Sha256.Digest([.. Encoding.UTF8.GetBytes(name + "\n"), .. key])[..4];
        return Convert.ToHexString(computed).Equals(hash, StringComparison.OrdinalIgnoreCase)
            ? new(name, computed, key[1..])
            : null;
    }
}
