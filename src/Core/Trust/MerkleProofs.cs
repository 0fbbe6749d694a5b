using System.Numerics;

namespace GoShim.Core.Trust;

/// <summary>
/// Checks Merkle proofs against one signed tree of the checksum database, using the tree's tiles. No tile is trusted,
/// or cached beyond this object. Each proof recomputes the signed root from exactly the hashes that it relies on, so a
/// forged tile can only make the proof fail.
/// </summary>
/// <param name="head">The tree.</param>
/// <param name="fetch">Gets a tile by its path, or null if the server does not have it.</param>
public sealed class MerkleProofs(TreeHead head, Func<string, byte[]?> fetch)
{
    private const int TileHeight = 8,
        TileWidth = 1 << TileHeight,
        HashLength = 32;
    private readonly Dictionary<(int Level, long Index), byte[]> tiles = [];

    public static string TilePath(int level, long index, int width)
    {
        var path = $"{index % 1000:000}";
        for (index /= 1000; index > 0; index /= 1000)
            path = $"x{index % 1000:000}/{path}";
        return $"tile/{TileHeight}/{level}/{path}{(width < TileWidth ? $".p/{width}" : "")}";
    }

    public void RequireRecord(long number, ReadOnlySpan<byte> text)
    {
        var leaf = Sha256.Digest([0, .. text]);
        if (number >= head.Size || !RootWith(number, leaf, 0, head.Size).SequenceEqual(head.Root))
            throw new ProofException("its record is not in the signed tree");
    }

    /// <summary>
    /// Checks the consistency proof: this tree must be the older tree with records appended. This detects a log that
    /// presents two different histories.
    /// </summary>
    public void RequireExtends(TreeHead older)
    {
        if (older.Size == 0)
            return;
        var (oldRoot, newRoot) = older.Size == head.Size ? (head.Root, head.Root) : BothRoots(older.Size, 0, head.Size);
        if (!oldRoot.SequenceEqual(older.Root) || !newRoot.SequenceEqual(head.Root))
            throw new ProofException(
                $"its tree of {head.Size} records is not consistent with its tree of {older.Size}"
            );
    }

    private static byte[] Node(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right) =>
        Sha256.Digest([1, .. left, .. right]);

    /// <summary>Where a range of two or more leaves splits: after the largest power of two below its length.</summary>
    private static long Middle(long start, long end) => start + (1L << BitOperations.Log2((ulong)(end - start - 1)));

    private byte[] RootWith(long number, byte[] leaf, long start, long end)
    {
        if (end - start == 1)
            return leaf;
        var middle = Middle(start, end);
        return number < middle
            ? Node(RootWith(number, leaf, start, middle), Range(middle, end))
            : Node(Range(start, middle), RootWith(number, leaf, middle, end));
    }

    private (byte[] Old, byte[] New) BothRoots(long oldSize, long start, long end)
    {
        if (end == oldSize)
        {
            var shared = Range(start, end);
            return (shared, shared);
        }
        var middle = Middle(start, end);
        if (oldSize <= middle)
        {
            var inner = BothRoots(oldSize, start, middle);
            return (inner.Old, Node(inner.New, Range(middle, end)));
        }
        var left = Range(start, middle);
        var right = BothRoots(oldSize, middle, end);
        return (Node(left, right.Old), Node(left, right.New));
    }

    private byte[] Range(long start, long end)
    {
        if (!BitOperations.IsPow2(end - start))
            return Node(Range(start, Middle(start, end)), Range(Middle(start, end), end));
        var (level, rest) = Math.DivRem(BitOperations.Log2((ulong)(end - start)), TileHeight);
        var first = start >> (level * TileHeight);
        var tile = Tile(level, first / TileWidth);
        var offset = (int)(first % TileWidth) * HashLength;
        return Fold(tile.AsSpan(offset, HashLength << rest));
    }

    private static byte[] Fold(ReadOnlySpan<byte> hashes)
    {
        if (hashes.Length == HashLength)
            return hashes.ToArray();
        var half = hashes.Length / 2;
        return Node(Fold(hashes[..half]), Fold(hashes[half..]));
    }

    private byte[] Tile(int level, long index)
    {
        if (!tiles.ContainsKey((level, index)))
            tiles[(level, index)] = FetchTile(level, index);
        return tiles[(level, index)];
    }

    private byte[] FetchTile(int level, long index)
    {
        var width = (int)Math.Min(TileWidth, (head.Size >> (level * TileHeight)) - index * TileWidth);
        var path = TilePath(level, index, width);
        var tile = fetch(path);
        // A server drops a partial tile once the full one exists.
        if (tile is null && width < TileWidth)
        {
            width = TileWidth;
            tile = fetch(TilePath(level, index, width));
        }
        if (tile is null)
            throw new ProofException($"{path} is missing");
        if (tile.Length != width * HashLength)
            throw new ProofException($"{path} is of the wrong length");
        return tile;
    }
}
