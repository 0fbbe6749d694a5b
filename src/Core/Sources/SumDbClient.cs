using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Trust;

namespace GoShim.Core.Sources;

/// <summary>Asks a checksum database for a module's h1, and believes only what it can prove.</summary>
/// <param name="key">The database's key.</param>
/// <param name="ed25519">Checks its signatures.</param>
/// <param name="fetch">Gets a path from it, or null if it has no such path.</param>
/// <param name="home">Where the newest tree head seen is kept.</param>
public sealed class SumDbClient(SumDbKey key, Ed25519 ed25519, Func<string, byte[]?> fetch, Home home)
{
    private static ReadOnlySpan<byte> StoredHeader => "goshim-tree-head 1\n"u8;

    private string HeadPath =>
        Path.Join(
            home.TreeHeads,
            $"{string.Concat(key.Name.Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '.' ? letter : '_'))}+{Convert.ToHexStringLower(key.Hash)}"
        );

    /// <summary>Writes capitals as the module proxy and the database do in paths.</summary>
    public static string Escape(string path) =>
        string.Concat(
            path.Select(letter => char.IsAsciiLetterUpper(letter) ? $"!{char.ToLowerInvariant(letter)}" : $"{letter}")
        );

    /// <returns>Null if the database does not know this version.</returns>
    public string? Lookup(string module, string version)
    {
        if (fetch($"lookup/{Escape(module)}@{Escape(version)}") is not { } answer)
            return null;
        try
        {
            var (firstLine, blankLine) = (answer.AsSpan().IndexOf("\n"u8), answer.AsSpan().IndexOf("\n\n"u8));
            if (
                blankLine <= firstLine
                || TreeHead.ParseCount(Encoding.UTF8.GetString(answer, 0, firstLine)) is not { } number
            )
                throw new ProofException("it is not a record");
            var record = answer[(firstLine + 1)..(blankLine + 1)];
            Reconcile(TreeHead.Open(answer[(blankLine + 2)..], key, ed25519)).RequireRecord(number, record);

            // Only the proved text counts, and only its line for exactly this module and version.
            var hashes = Encoding
                .UTF8.GetString(record)
                .Split('\n')
                .Select(line => line.Split(' '))
                .Where(words =>
                    words.Length == 3 && words[0] == module && words[1] == version && ModuleHash.IsWellFormed(words[2])
                )
                .Select(words => words[2])
                .Distinct()
                .ToList();
            return hashes is [var hash]
                ? hash
                : throw new ProofException($"its record does not give one hash for {module} {version}");
        }
        catch (ProofException problem)
        {
            throw SourceException.Rejected(
                $"the answer of the checksum database {key.Name} is refused: {problem.Message}",
                $"something between you and the database may be lying; check GOSUMDB and GOPROXY (the last tree seen is in {HeadPath})"
            );
        }
    }

    /// <summary>
    /// Checks the head against the newest one seen so far, keeps the larger, and gives the proofs of that one.
    /// </summary>
    private MerkleProofs Reconcile(TreeHead received)
    {
        using var held = FileLock.Acquire(home.LockFile("sumdb"), cancellation: Interruption.Token);
        var stored = ReadStored();
        var (older, newer) =
            stored is not null && stored.Size >= received.Size ? (received, stored) : (stored, received);
        var proofs = new MerkleProofs(newer, fetch);
        if (older is not null)
            proofs.RequireExtends(older);
        if (!ReferenceEquals(newer, stored))
            AtomicFile.Write(HeadPath, [.. StoredHeader, .. newer.Note]);
        return proofs;
    }

    private TreeHead? ReadStored()
    {
        try
        {
            return FileReader.Read(HeadPath, Limits.SmallFile) switch
            {
                null => null,
                var bytes when bytes.AsSpan().StartsWith(StoredHeader) => TreeHead.Open(
                    bytes[StoredHeader.Length..],
                    key,
                    ed25519
                ),
                _ => throw new ProofException("its format is unknown"),
            };
        }
        catch (ProofException problem)
        {
            throw new GoShimException(
                $"{HeadPath} is damaged: {problem.Message}",
                "delete it; goshim will start again from the next tree that it sees"
            );
        }
    }
}
