using System.IO.Enumeration;

namespace GoShim.Core.Files;

/// <param name="IsFolder">False for a link to a folder.</param>
public sealed record TreeEntry(string Path, bool IsFolder, bool IsLink);

/// <summary>Walks a tree of files. Links are listed, and never followed.</summary>
public static class FileTree
{
    /// <summary>Everything below the root. A folder that cannot be read is an error.</summary>
    public static IEnumerable<TreeEntry> Entries(string root)
    {
        var everything = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = 0,
            IgnoreInaccessible = false,
        };
        return new FileSystemEnumerable<TreeEntry>(root, Describe, everything)
        {
            ShouldRecursePredicate = (ref entry) => !IsLink(ref entry),
        };
    }

    /// <summary>The names of all but the folders, relative to the root and with forward slashes.</summary>
    public static IEnumerable<string> FileNames(string root) =>
        Entries(root).Where(entry => !entry.IsFolder).Select(entry => Paths.PortableName(root, entry.Path));

    private static bool IsLink(ref FileSystemEntry entry) => entry.Attributes.HasFlag(FileAttributes.ReparsePoint);

    private static TreeEntry Describe(ref FileSystemEntry entry)
    {
        var isLink = IsLink(ref entry);
        return new(entry.ToSpecifiedFullPath(), entry.IsDirectory && !isLink, isLink);
    }
}
