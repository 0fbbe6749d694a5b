using System.Security.Cryptography;
using GoShim.Core.Files;

namespace GoShim.Core.Trust;

/// <summary>SHA-256, as lowercase hex.</summary>
public static class Sha256
{
    public static bool IsHex(string text) => text.Length == 64 && text.All(char.IsAsciiHexDigit);

    public static byte[] Digest(ReadOnlySpan<byte> bytes)
    {
        SystemCrypto.Require();
        return SHA256.HashData(bytes);
    }

    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(Digest(bytes));

    public static string OfText(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static string OfFile(string path)
    {
        SystemCrypto.Require();
        using var file = FileReader.OpenShared(path, bufferSize: 1 << 16);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }
}
