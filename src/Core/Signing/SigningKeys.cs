using System.Security.Cryptography;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Text;
using GoShim.Core.Trust;

namespace GoShim.Core.Signing;

/// <summary>
/// Creates and loads private keys. No message ever quotes a key, or an invalid value that was given as a key.
/// </summary>
public sealed class SigningKeys(TrackedEnvironment environment, Lazy<Ed25519> ed25519)
{
    public const string Variable = "GOSHIM_SIGNING_KEY";

    // What precedes the seed in PKCS #8 (RFC 8410), the form that openssl reads and writes.
    private static ReadOnlySpan<byte> Pkcs8Prefix =>
        [0x30, 0x2E, 0x02, 0x01, 0x00, 0x30, 0x05, 0x06, 0x03, 0x2B, 0x65, 0x70, 0x04, 0x22, 0x04, 0x20];

    /// <summary>
    /// Removes the key's variable from the environment, so that programs that goshim starts later do not inherit it.
    /// </summary>
    public static void Withhold() => Environment.SetEnvironmentVariable(Variable, null);

    public SigningKey Create(string path)
    {
        if (Path.Exists(path))
            throw new GoShimException($"{path} exists, and a key is never overwritten", "name another file with --key");
        SystemCrypto.Require();
        var seed = RandomNumberGenerator.GetBytes(Ed25519.KeyLength);
        var key = new SigningKey(seed, ed25519.Value);

        using var file = AtomicFile.CreateNew(path, AtomicFile.Private);
        file.Write(Encoding.ASCII.GetBytes(PemEncoding.WriteString("PRIVATE KEY", [.. Pkcs8Prefix, .. seed]) + "\n"));
        file.Flush(flushToDisk: true);
        return key;
    }

    /// <summary>
    /// Loads the key from the file if a path is given, else from the environment variable. In both cases the variable
    /// is removed from the environment.
    /// </summary>
    public SigningKey? Load(string? path)
    {
        var inVariable = environment.Variable(Variable);
        Withhold();
        if (path is null && inVariable is null)
            return null;
        var seed = path is null ? SeedInText(Encoding.UTF8.GetBytes(inVariable!)) : SeedInFile(path);
        if (seed is not null)
            return new(seed, ed25519.Value);
        throw new GoShimException(
            $"{path ?? Variable} does not hold an Ed25519 private key",
            "give PEM, or the 32-byte seed in hex or base64; `goshim release keygen` makes one"
        );
    }

    private static byte[]? SeedInFile(string path)
    {
        var content = FileReader.Read(path, Limits.SmallFile)
            ?? throw new GoShimException(
                "the file that --key names does not exist",
                $"give the key's path, or put the key itself in {Variable}"
            );
        return content.Length == Ed25519.KeyLength ? content : SeedInText(content);
    }

    private static byte[]? SeedInText(byte[] content)
    {
        var text = TextFile.Decode(content).Text.Trim();
        if (Sha256.IsHex(text))
            return Convert.FromHexString(text);

        var base64 = PemEncoding.TryFind(text, out var pem) ? text.AsSpan(pem.Base64Data) : text;
        var buffer = new byte[text.Length];
        if (!Convert.TryFromBase64Chars(base64, buffer, out var length))
            return null;
        var decoded = buffer.AsSpan(0, length);
        var seed = decoded.StartsWith(Pkcs8Prefix) ? decoded[Pkcs8Prefix.Length..] : decoded;
        return seed.Length == Ed25519.KeyLength ? seed.ToArray() : null;
    }
}
