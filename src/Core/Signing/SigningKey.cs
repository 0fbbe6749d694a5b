using GoShim.Core.Trust;

namespace GoShim.Core.Signing;

/// <summary>An Ed25519 private key.</summary>
public sealed class SigningKey(byte[] seed, Ed25519 ed25519)
{
    public string PublicKey => Convert.ToHexStringLower(ed25519.PublicKeyOf(seed));

    public string Sign(ReadOnlySpan<byte> message) => Convert.ToHexStringLower(ed25519.Sign(seed, message));

    /// <summary>True if the bytes hold this key, in any of the forms that goshim reads a key from.</summary>
    public bool IsIn(byte[] content)
    {
        string[] texts =
        [
            Convert.ToHexStringLower(seed),
            Convert.ToHexString(seed),
            Convert.ToBase64String(seed),
            Convert.ToBase64String(SigningKeys.Pkcs8Of(seed)),
        ];
        return texts.Select(Encoding.ASCII.GetBytes).Append(seed).Any(form => content.AsSpan().IndexOf(form) >= 0);
    }
}
