using System.IO.Enumeration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Projects;

/// <summary>One folder of a walk.</summary>
/// <param name="Subfolders">
/// The walk goes on into those that are still in this list when it takes its next step.
/// </param>
/// <param name="Links">The symbolic links to folders.</param>
public sealed record WalkedFolder(string Path, List<string> Files, List<string> Subfolders, List<string> Links)
{
    /// <summary>Why the folder cannot be searched; null if it can.</summary>
    public GoShimException? Error { get; init; }

    public bool IsRepository { get; init; }
}

/// <summary>
/// Walks the folders that may hold a project's own files: not dependencies, test data or a Go installation. It reads
/// each folder once and follows no symbolic links, so a link cycle cannot make it loop.
/// </summary>
public static class FolderWalk
{
    private sealed record Entry(string Name, bool IsFolder, bool IsLink);

    public static IEnumerable<WalkedFolder> Below(string top)
    {
        var waiting = new Stack<string>([top]);
        while (waiting.TryPop(out var path))
        {
            Interruption.ThrowIfReceived();
            var folder = Read(path);
            if (path != top && !folder.IsRepository && IsSomeoneElses(folder))
                continue;
            yield return folder;
            foreach (var name in folder.Subfolders.OrderDescending(StringComparer.Ordinal))
                waiting.Push(Path.Join(path, name));
        }
    }

    public static bool IsHidden(string name) => name.StartsWith('.');

    /// <summary>True for a module in a module cache, such as text@v0.3.0, and for an installed Go.</summary>
    private static bool IsSomeoneElses(WalkedFolder folder)
    {
        if (Path.GetFileName(folder.Path).Split('@') is [_, ['v', ..] version])
            return SemanticVersion.TryParse(version) is not null;
        return folder.Files.Contains("VERSION") && Directory.Exists(Path.Join(folder.Path, "src", "runtime"));
    }

    private static bool IsNeverSearched(string name) =>
        name is ".git" or ".hg" or ".jj" or ".svn" or "vendor" or "testdata" or "node_modules";

    private static WalkedFolder Read(string path)
    {
        try
        {
            var entries = EntriesOf(path);
            var folders = entries.FindAll(entry => entry.IsFolder && !IsNeverSearched(entry.Name));
            return new(
                path,
                Files: [.. entries.Where(entry => !entry.IsFolder).Select(entry => entry.Name)],
                Subfolders: [.. folders.Where(entry => !entry.IsLink).Select(entry => entry.Name)],
                Links: [.. folders.Where(entry => entry.IsLink).Select(entry => entry.Name)]
            )
            {
                IsRepository = entries.Exists(entry => entry.Name == ".git"),
            };
        }
        catch (Exception error) when (GoShimException.IsFaultOfFile(error))
        {
            return new(path, [], [], []) { Error = WhyUnreadable(path, error) };
        }
    }

    private static List<Entry> EntriesOf(string path)
    {
        var everything = new EnumerationOptions { AttributesToSkip = 0, IgnoreInaccessible = false };
        List<Entry> entries = [.. new FileSystemEnumerable<Entry>(path, Describe, everything)];
        var mayBeEntered = OperatingSystem.IsWindows() || FileReader.Exists(Path.Join(path, "."));
        return mayBeEntered ? entries : throw new UnauthorizedAccessException();
    }

    private static Entry Describe(ref FileSystemEntry entry)
    {
        var isLink = entry.IsDirectory && entry.Attributes.HasFlag(FileAttributes.ReparsePoint);
        return new(entry.FileName.ToString(), entry.IsDirectory, isLink);
    }

    /// <returns>Null if the folder has just been removed.</returns>
    private static GoShimException? WhyUnreadable(string path, Exception error)
    {
        GoShimException Because(string cause, string hint) => new($"cannot search {path}: {cause}", hint);
        return error switch
        {
            UnauthorizedAccessException => Because("permission denied", "make that folder readable"),
            PathTooLongException => Because("its path is longer than the system allows", "move it nearer to the top"),
            // .NET puts this character in the place of such bytes, and so makes a name that does not exist.
            DirectoryNotFoundException when path.Contains(TextFile.Undecodable) => Because(
                "its name is not UTF-8",
                "rename it"
            ),
            DirectoryNotFoundException => null,
            _ => Because(error.Message, "check the disk"),
        };
    }
}
