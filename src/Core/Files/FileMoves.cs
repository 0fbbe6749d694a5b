namespace GoShim.Core.Files;

/// <summary>Renames and deletions that survive virus scanners and read-only trees.</summary>
public static class FileMoves
{
    private const int Attempts = 12;

    /// <summary>
    /// Runs a file operation. On Windows a virus scanner or an indexer briefly holds new files open, so a failure there
    /// is retried for about ten seconds.
    /// </summary>
    public static void Retrying(Action change)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error) when (attempt < Attempts && MayPass(error))
            {
                Thread.Sleep(20 * attempt * attempt);
            }
        }
    }

    /// <summary>Deletes a file, a link or a whole tree. Links are never followed.</summary>
    public static void Delete(string path)
    {
        var entry = new DirectoryInfo(path);
        if (entry.Exists && entry.LinkTarget is null)
            Retrying(() => DeleteTree(entry));
        else if (entry.Exists && OperatingSystem.IsWindows())
            entry.Delete();
        else if (Path.Exists(path))
            File.Delete(path);
    }

    /// <summary>
    /// Deletes a leftover file or folder, and returns false on failure. A later cleanup removes what cannot be deleted
    /// now.
    /// </summary>
    public static bool TryDelete(string path) => Try(() => Delete(path));

    /// <summary>
    /// Runs an optional file operation, and returns false instead of throwing on a file error, such as in a read-only
    /// home.
    /// </summary>
    public static bool Try(Action change)
    {
        try
        {
            change();
            return true;
        }
        catch (Exception error) when (GoShimException.IsFileError(error))
        {
            return false;
        }
    }

    public static void DeleteIfEmpty(string folder)
    {
        if (new DirectoryInfo(folder) is { Exists: true, LinkTarget: null } && FileReader.Names(folder).Count == 0)
            Try(() => Directory.Delete(folder));
    }

    /// <summary>Lets everything in a tree be deleted. Go and git leave read-only folders and files behind.</summary>
    public static void MakeWritable(string root)
    {
        var folder = new DirectoryInfo(root);
        foreach (var entry in Walk(folder).Prepend(folder))
        {
            if (OperatingSystem.IsWindows() && entry.Attributes.HasFlag(FileAttributes.ReadOnly))
                entry.Attributes &= ~FileAttributes.ReadOnly;
            if (
                !OperatingSystem.IsWindows()
                && entry is DirectoryInfo
                && !entry.UnixFileMode.HasFlag(UnixFileMode.UserWrite)
            )
                entry.UnixFileMode |= UnixFileMode.UserWrite;
        }
    }

    public static long SizeOf(string path)
    {
        if (Directory.Exists(path))
            return Walk(new(path)).OfType<FileInfo>().Sum(file => file.Length);
        return File.Exists(path) ? new FileInfo(path).Length : 0;
    }

    private static bool MayPass(Exception error) =>
        OperatingSystem.IsWindows()
        && GoShimException.IsFileError(error)
        && error is not (FileNotFoundException or DirectoryNotFoundException);

    private static IEnumerable<FileSystemInfo> Walk(DirectoryInfo folder) =>
        folder.EnumerateFileSystemInfos(
            "*",
            new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint }
        );

    private static void DeleteTree(DirectoryInfo folder)
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (Exception error) when (GoShimException.IsFileError(error))
        {
            MakeWritable(folder.FullName);
            folder.Delete(recursive: true);
        }
    }
}
