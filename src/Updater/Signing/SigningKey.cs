using System.Security.Cryptography;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Core.Trust;

namespace GoShim.Updater.Signing;

/// <summary>An Ed25519 private key. No message ever quotes it, or what stood in its place.</summary>
public sealed class SigningKey
{
    public const string Variable = "GOSHIM_SIGNING_KEY";
    private readonly byte[] seed;
    private readonly Ed25519 ed25519;

    private SigningKey(byte[] seed, Ed25519 ed25519) => (this.seed, this.ed25519) = (seed, ed25519);

    public string PublicKey => Convert.ToHexStringLower(ed25519.PublicKeyOf(seed));

    // What precedes the seed in PKCS #8 (RFC 8410), the form that openssl reads and writes.
    private static ReadOnlySpan<byte> Pkcs8Prefix =>
        [0x30, 0x2E, 0x02, 0x01, 0x00, 0x30, 0x05, 0x06, 0x03, 0x2B, 0x65, 0x70, 0x04, 0x22, 0x04, 0x20];

    public static SigningKey Create(string path, Ed25519 ed25519)
    {
        if (Path.Exists(path))
            throw new GoShimException($"{path} exists, and a key is never overwritten", "name another file with --key");
        SystemCrypto.Require();
        var seed = RandomNumberGenerator.GetBytes(Ed25519.KeyLength);
        using var file = AtomicFile.CreateNew(path, AtomicFile.Private);
        file.Write(Encoding.ASCII.GetBytes(PemEncoding.WriteString("PRIVATE KEY", [.. Pkcs8Prefix, .. seed]) + "\n"));
        file.Flush(flushToDisk: true);
        return new(seed, ed25519);
    }

    /// <summary>Takes the variable's value, and keeps it from every program that goshim starts from now on.</summary>
    public static string? Withhold(Engine engine)
    {
        var value = engine.Surroundings.Variable(Variable);
        Environment.SetEnvironmentVariable(Variable, null);
        return value;
    }

    /// <summary>The key in the file, else in the variable.</summary>
    public static SigningKey? Load(string? path, Engine engine)
    {
        var inVariable = Withhold(engine);
        if (path is null && inVariable is null)
            return null;
        var content = path is null
            ? Encoding.UTF8.GetBytes(inVariable!)
            : FileReader.Read(path, Limits.SmallFile)
                ?? throw new GoShimException(
                    "the file that --key names does not exist",
                    $"give the key's path, or put the key itself in {Variable}"
                );
        return Decode(content, mayBeRaw: path is not null) is { } seed
            ? new(seed, engine.Ed25519.Value)
            : throw new GoShimException(
                $"{path ?? Variable} does not hold an Ed25519 private key",
                "give PEM, or the 32-byte seed in hex or base64; `goshim release keygen` makes one"
            );
    }

    public string Sign(ReadOnlySpan<byte> message) => Convert.ToHexStringLower(ed25519.Sign(seed, message));

    private static byte[]? Decode(byte[] content, bool mayBeRaw)
    {
        if (mayBeRaw && content.Length == Ed25519.KeyLength)
            return content;
        var text = TextFile.Decode(content).Text.Trim();
        if (Sha256.IsHex(text))
            return Convert.FromHexString(text);
        var decoded = new byte[text.Length];
        if (
            !Convert.TryFromBase64Chars(
                PemEncoding.TryFind(text, out var pem) ? text.AsSpan(pem.Base64Data) : text,
                decoded,
                out var length
            )
        )
            return null;
        var seed = decoded.AsSpan(0, length)[
            (decoded.AsSpan(0, length).StartsWith(Pkcs8Prefix) ? Pkcs8Prefix.Length : 0)..
        ];
        return seed.Length == Ed25519.KeyLength ? seed.ToArray() : null;
    }
}
