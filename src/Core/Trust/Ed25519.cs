using NSec.Cryptography;

namespace GoShim.Core.Trust;

/// <summary>Plain Ed25519. A private key is its 32-byte seed.</summary>
public sealed class Ed25519
{
    public const int KeyLength = 32,
        SignatureLength = 64;
    private readonly SignatureAlgorithm algorithm;

    /// <param name="libraryFolder">
    /// A folder of goshim's own, where libsodium is put if it cannot be loaded from memory.
    /// </param>
    public Ed25519(Func<string> libraryFolder)
    {
        SodiumLibrary.Prepare(libraryFolder);
        algorithm = SignatureAlgorithm.Ed25519;
    }

    public bool Verify(ReadOnlySpan<byte> publicKey, ReadOnlySpan<byte> message, ReadOnlySpan<byte> signature) =>
        PublicKey.TryImport(algorithm, publicKey, KeyBlobFormat.RawPublicKey, out var key)
        && algorithm.Verify(key!, message, signature);

    public byte[] Sign(ReadOnlySpan<byte> seed, ReadOnlySpan<byte> message)
    {
        using var key = Key.Import(algorithm, seed, KeyBlobFormat.RawPrivateKey);
        return algorithm.Sign(key, message);
    }

    public byte[] PublicKeyOf(ReadOnlySpan<byte> seed)
    {
        using var key = Key.Import(algorithm, seed, KeyBlobFormat.RawPrivateKey);
        return key.PublicKey.Export(KeyBlobFormat.RawPublicKey);
    }
}
