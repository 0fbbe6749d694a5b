using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Network;
using GoShim.Core.Processes;
using GoShim.Core.Trust;

namespace GoShim.Core.Sources;

/// <summary>Asks a checksum database for a module's h1 hash, and accepts only an answer whose proof is valid.</summary>
/// <param name="key">The database's key.</param>
/// <param name="ed25519">Checks its signatures.</param>
/// <param name="fetch">Gets a path from the database; returns null if the path does not exist.</param>
/// <param name="home">Where the newest tree head seen is kept.</param>
public sealed class SumDbClient(SumDbKey key, Ed25519 ed25519, Func<string, byte[]?> fetch, Home home)
{
    private static ReadOnlySpan<byte> StoredHeader => "goshim-tree-head 1\n"u8;

    private string HeadPath
    {
        get
        {
            var plainName = string.Concat(
                key.Name.Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '.' ? letter : '_')
            );
            return Path.Join(home.TreeHeads, $"{plainName}+{Convert.ToHexStringLower(key.Hash)}");
        }
    }

    /// <summary>Escapes capital letters as in module proxy and checksum database paths: "A" becomes "!a".</summary>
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
            return HashIn(ProvedRecord(answer), module, version);
        }
        catch (ProofException problem)
        {
            throw SourceException.Rejected(
                $"the answer of the checksum database {key.Name} is refused: {problem.Message}",
                "a proxy between you and the database may be altering its answers; "
                    + $"check GOSUMDB and GOPROXY (the last tree seen is in {HeadPath})"
            );
        }
    }

    /// <summary>Only the line for exactly this module and version counts.</summary>
    private static string HashIn(string record, string module, string version)
    {
        HashSet<string> hashes = [];
        foreach (var line in record.Split('\n'))
        {
            if (line.Split(' ') is not [var lineModule, var lineVersion, var hash])
                continue;
            if (lineModule == module && lineVersion == version && ModuleHash.IsWellFormed(hash))
                hashes.Add(hash);
        }
        if (hashes.Count != 1)
            throw new ProofException($"its record does not give one hash for {module} {version}");
        return hashes.First();
    }

    /// <summary>An answer is a record's number, the record, a blank line and a signed tree head.</summary>
    private string ProvedRecord(byte[] answer)
    {
        var endOfNumber = answer.AsSpan().IndexOf("\n"u8);
        var endOfRecord = answer.AsSpan().IndexOf("\n\n"u8);
        var number =
            endOfRecord > endOfNumber ? TreeHead.ParseCount(Encoding.UTF8.GetString(answer, 0, endOfNumber)) : null;
        if (number is null)
            throw new ProofException("it is not a record");

        var record = answer[(endOfNumber + 1)..(endOfRecord + 1)];
        var head = TreeHead.Open(answer[(endOfRecord + 2)..], key, ed25519);
        Reconcile(head).RequireRecord(number.Value, record);
        return Encoding.UTF8.GetString(record);
    }

    /// <summary>
    /// Checks that the received tree head is consistent with the newest one seen so far. Saves the larger of the two
    /// trees' heads, and returns the proofs for that tree.
    /// </summary>
    private MerkleProofs Reconcile(TreeHead received)
    {
        using var held = FileLock.Acquire(home.LockFile("sumdb"), cancellation: Interruption.Token);
        var stored = ReadStored();
        var hasGrown = stored is null || received.Size > stored.Size;
        var (older, newer) = hasGrown ? (stored, received) : (received, stored!);
        var proofs = new MerkleProofs(newer, fetch);
        if (older is not null)
            proofs.RequireExtends(older);
        if (hasGrown)
            AtomicFile.Write(HeadPath, [.. StoredHeader, .. newer.Note]);
        return proofs;
    }

    private TreeHead? ReadStored()
    {
        try
        {
            if (FileReader.Read(HeadPath, Limits.SmallFile) is not { } bytes)
                return null;
            if (!bytes.AsSpan().StartsWith(StoredHeader))
                throw new ProofException("its format is unknown");
            return TreeHead.Open(bytes[StoredHeader.Length..], key, ed25519);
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
