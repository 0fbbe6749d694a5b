namespace GoShim.Core.Trust;

/// <summary>A list from <see cref="FileHash.List"/>, read once and taken apart only as far as it is needed.</summary>
public sealed class HashList(byte[] bytes)
{
    public HashIndex Index() => new(bytes);

    /// <returns>Null if the list is empty or damaged.</returns>
    public List<FileHash>? Files()
    {
        List<FileHash> files = [];
        using var reader = new StreamReader(new MemoryStream(bytes));
        while (reader.ReadLine() is { } line)
        {
            if (FileHash.ParseLine(line) is not { } file)
                return null;
            files.Add(file);
        }
        return files.Count == 0 ? null : files;
    }

    /// <summary>For work that changes files: none at all if the list names anything outside its tree.</summary>
    public List<FileHash> FilesWithinTree() => Files() is { } files && !files.Exists(LeavesTree) ? files : [];

    private static bool LeavesTree(FileHash file) => $"/{file.Name}/".Contains("/../", StringComparison.Ordinal);
}
