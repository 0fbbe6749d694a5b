using GoShim.Core.Trust;

namespace GoShim.Core.Signing;

/// <summary>An Ed25519 private key.</summary>
public sealed class SigningKey(byte[] seed, Ed25519 ed25519)
{
    public string PublicKey => Convert.ToHexStringLower(ed25519.PublicKeyOf(seed));

    public string Sign(ReadOnlySpan<byte> message) => Convert.ToHexStringLower(ed25519.Sign(seed, message));
}
