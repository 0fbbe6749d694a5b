using System.Security.Cryptography;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Text;
using GoShim.Core.Trust;

namespace GoShim.Core.Signing;

/// <summary>
/// Creates and loads private keys. No message ever quotes a key, or an invalid value that was given as a key.
/// </summary>
/// <param name="inVariable">What <see cref="TakeFromEnvironment"/> gave.</param>
public sealed class SigningKeys(string? inVariable, TrackedEnvironment environment, Lazy<Ed25519> ed25519)
{
    public const string Variable = "GOSHIM_SIGNING_KEY";

    /// <summary>
    /// Takes the key's place, so that a task's own `goshim release build` does not leave a release unsigned.
    /// </summary>
    private const string WithheldVariable = "GOSHIM_INTERNAL_KEY_WITHHELD";

    // What precedes the seed in PKCS #8 (RFC 8410), the form that openssl reads and writes.
    private static ReadOnlySpan<byte> Pkcs8Prefix =>
        [0x30, 0x2E, 0x02, 0x01, 0x00, 0x30, 0x05, 0x06, 0x03, 0x2B, 0x65, 0x70, 0x04, 0x22, 0x04, 0x20];

    /// <summary>
    /// Erases the key's variable when goshim starts, so that no program which it starts can get the key.
    /// </summary>
    /// <returns>The variable's value.</returns>
    public static string? TakeFromEnvironment(TrackedEnvironment environment)
    {
        if (environment.Variable(Variable) is not { } key)
            return null;
        // A cached launch would pass the key on.
        environment.DisableLaunchCache();
        SecretVariable.Erase(Variable);
        SecretVariable.Set(WithheldVariable, "1");
        return key;
    }

    /// <summary>True for a small file with a private key of any kind in PEM. A shortened example is not one.</summary>
    public static bool IsPrivateKey(byte[] content)
    {
        const int LongestFile = 64 << 10;
        const string Label = "PRIVATE KEY";
        var rest = content.Length > LongestFile ? [] : TextFile.Decode(content).Text.AsSpan().TrimStart();
        // A key of PGP, or one with a passphrase, has headers, which the framework's reader does not take.
        if (
            rest.StartsWith("-----BEGIN ")
            && rest[..Math.Max(0, rest.IndexOf('\n'))].Contains(Label, StringComparison.Ordinal)
        )
            return true;
        while (PemEncoding.TryFind(rest, out var pem))
        {
            if (rest[pem.Label].EndsWith(Label) && pem.DecodedDataLength >= Ed25519.KeyLength)
                return true;
            rest = rest[pem.Location.End..];
        }
        return false;
    }

    /// <summary>The key as PKCS #8.</summary>
    internal static byte[] Pkcs8Of(byte[] seed) => [.. Pkcs8Prefix, .. seed];

    /// <param name="prepare">Called just before the file is made.</param>
    public SigningKey Create(string path, Action prepare)
    {
        if (Path.Exists(path))
            throw new GoShimException($"{path} exists, and a key is never overwritten", "name another file with --key");
        if (Path.GetDirectoryName(path) is { } folder && !Directory.Exists(folder))
            throw new GoShimException($"there is no folder {folder}", "create it, or name another file with --key");
        SystemCrypto.Require();
        var seed = RandomNumberGenerator.GetBytes(Ed25519.KeyLength);
        var key = new SigningKey(seed, ed25519.Value);

        prepare();
        using var file = AtomicFile.CreateNew(path, AtomicFile.Private);
        file.Write(Encoding.ASCII.GetBytes(PemEncoding.WriteString("PRIVATE KEY", Pkcs8Of(seed)) + "\n"));
        file.Flush(flushToDisk: true);
        return key;
    }

    /// <summary>Loads the key from the file if a path is given, else from the environment variable.</summary>
    public SigningKey? Load(string? path)
    {
        if (path is null && inVariable is null)
            return environment.Variable(WithheldVariable) is null
                ? null
                : throw new GoShimException(
                    $"{Variable} was set, but goshim does not pass it to a task or any other program that it starts",
                    "run this command directly, or give --key FILE"
                );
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
