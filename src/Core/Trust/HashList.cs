namespace GoShim.Core.Trust;

/// <summary>
/// A list from <see cref="FileHashCollection.WriteList"/>, which is read once and parsed only as far as needed.
/// </summary>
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

    /// <summary>
    /// The files, for an operation that modifies them. Empty if the list is damaged, or if any name contains a ".."
    /// that could lead outside the tree.
    /// </summary>
    public List<FileHash> FilesWithinTree() => Files() is { } files && !files.Exists(LeavesTree) ? files : [];

    private static bool LeavesTree(FileHash file) => $"/{file.Name}/".Contains("/../", StringComparison.Ordinal);
}
