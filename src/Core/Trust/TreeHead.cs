using System.Globalization;
using System.Text.Unicode;

namespace GoShim.Core.Trust;

/// <summary>
/// A response from the checksum database failed verification. The message completes the sentence "its answer is
/// refused: ...".
/// </summary>
public sealed class ProofException(string problem) : Exception(problem);

/// <summary>The size and the root hash of the checksum database's log, and the signed note that states them.</summary>
public sealed record TreeHead(long Size, byte[] Root, byte[] Note)
{
    private const int MostSignatures = 100;

    /// <summary>Reads a signed note, and requires a good signature by the key.</summary>
    public static TreeHead Open(byte[] note, SumDbKey key, Ed25519 ed25519)
    {
        var split = note.AsSpan().LastIndexOf("\n\n"u8);
        var hasControls = note.Any(value => value is < 0x20 and not (byte)'\n');
        if (split < 0 || note[^1] != '\n' || !Utf8.IsValid(note) || hasControls)
            throw new ProofException("it is not a signed note");

        var message = note.AsSpan(0, split + 1);
        var signatureLines = Encoding.UTF8.GetString(note.AsSpan(split + 2)).Split('\n')[..^1];
        RequireSigned(message, signatureLines, key, ed25519);
        return Parse(message, note) ?? throw new ProofException("what is signed is not a tree head");
    }

    /// <summary>A number in canonical decimal, small enough that doubling it cannot overflow.</summary>
    internal static long? ParseCount(string text)
    {
        if (!long.TryParse(text, NumberStyles.None, null, out var number))
            return null;
        var isCanonical = $"{number}" == text;
        return isCanonical && number < 1L << 61 ? number : null;
    }

    internal static byte[]? FromBase64(string text)
    {
        var bytes = new byte[text.Length];
        if (!Convert.TryFromBase64String(text, bytes, out var length))
            return null;
        var isCanonical = Convert.ToBase64String(bytes, 0, length) == text;
        return isCanonical ? bytes[..length] : null;
    }

    private static TreeHead? Parse(ReadOnlySpan<byte> message, byte[] note)
    {
        if (
            Encoding.UTF8.GetString(message).Split('\n')
            is not ["go.sum database tree", var sizeLine, var rootLine, _, ..]
        )
            return null;
        var size = ParseCount(sizeLine);
        var root = FromBase64(rootLine);
        return size is not null && root?.Length == 32 ? new(size.Value, root, note) : null;
    }

    private static void RequireSigned(ReadOnlySpan<byte> message, string[] lines, SumDbKey key, Ed25519 ed25519)
    {
        if (lines.Length > MostSignatures)
            throw new ProofException("it has too many signatures");
        var signed = false;
        foreach (var line in lines)
        {
            if (
                line.Split(' ') is not ["\u2014", var name, var encoded]
                || FromBase64(encoded) is not { Length: > 4 } signature
            )
                throw new ProofException("a signature line is malformed");
            if (name != key.Name || !signature.AsSpan(0, 4).SequenceEqual(key.Hash))
                continue;
            if (!ed25519.Verify(key.PublicKey, message, signature.AsSpan(4)))
                throw new ProofException("its signature is wrong");
            signed = true;
        }
        if (!signed)
            throw new ProofException($"it is not signed by the key of {key.Name}");
    }
}
