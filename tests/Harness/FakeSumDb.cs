using System.Collections.Concurrent;
using System.Security.Cryptography;
using NSec.Cryptography;

namespace GoShim.Tests.Harness;

/// <summary>A checksum database that shares no code with goshim's client: it hashes its whole log afresh for every answer.</summary>
public sealed class FakeSumDb
{
    public const string Name = "sum.test.example";

    public ConcurrentDictionary<string, string> Hashes { get; } = [];

    /// <summary>The log. It starts long enough for two levels of tiles.</summary>
    public List<string> Records { get; } =
    [.. Enumerable.Range(0, 600).Select(number => $"example.com/filler v0.0.{number} h1:filler\n")];

    public string Key => $"{Name}+{Convert.ToHexStringLower(KeyHash)}+{Convert.ToBase64String(KeyBytes)}";

    public string Head
    {
        get
        {
            var text = $"go.sum database tree\n{Records.Count}\n{Convert.ToBase64String(Root(0, Records.Count))}\n";
            return $"{text}\n\u2014 {Name} {Convert.ToBase64String([.. KeyHash, .. SignatureAlgorithm.Ed25519.Sign(Signer, Encoding.UTF8.GetBytes(text))])}\n";
        }
    }

    /// <summary>Made on first use, so that a site which is never asked for a proof does not need libsodium.</summary>
    private Key Signer =>
        field ??= NSec.Cryptography.Key.Import(SignatureAlgorithm.Ed25519, new byte[32], KeyBlobFormat.RawPrivateKey);

    private byte[] KeyBytes => [1, .. Signer.PublicKey.Export(KeyBlobFormat.RawPublicKey)];
    private byte[] KeyHash => SHA256.HashData([.. Encoding.UTF8.GetBytes(Name + "\n"), .. KeyBytes])[..4];

    public static byte[] Leaf(string record) => SHA256.HashData([0, .. Encoding.UTF8.GetBytes(record)]);

    public static string RecordOf(string moduleAtVersion, string h1) =>
        $"{moduleAtVersion.Replace('@', ' ')} {h1}\n{moduleAtVersion.Replace('@', ' ')}/go.mod h1:8wlg68NqwW7eMnI1aABk/C2pDYXj8mrMY4TyRfiLeS0=\n";

    public byte[] Answer(string path)
    {
        lock (Records)
        {
            if (path == "supported")
                return [];
            if (path.Split("lookup/") is ["", var module])
                return Hashes.TryGetValue(module, out var h1)
                    ? Encoding.UTF8.GetBytes(Lookup(RecordOf(module, h1)))
                    : null;
            if (path.Replace(".p/", "/").Split('/') is not ["tile", "8", var level, var index, .. var partial])
                return null;
            var (span, first, width) = (
                1 << (8 * int.Parse(level)),
                int.Parse(index) * 256,
                partial is [var count] ? int.Parse(count) : 256
            );
            return (first + width) * span > Records.Count
                ? null
                : [.. Enumerable.Range(first, width).SelectMany(at => Root(at * span, (at + 1) * span))];
        }
    }

    /// <summary>Adds the record if it is new, and gives the answer that proves it.</summary>
    public string Lookup(string record)
    {
        if (!Records.Contains(record))
            Records.Add(record);
        return $"{Records.IndexOf(record)}\n{record}\n{Head}";
    }

    private byte[] Root(int start, int end)
    {
        var half = 1;
        while (half * 2 < end - start)
            half *= 2;
        return end - start == 1
            ? Leaf(Records[start])
            : SHA256.HashData([1, .. Root(start, start + half), .. Root(start + half, end)]);
    }
}
