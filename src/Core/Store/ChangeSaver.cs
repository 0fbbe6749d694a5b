using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Trust;

namespace GoShim.Core.Store;

/// <summary>
/// Disposes of a toolchain, a tool or a source build that has been taken out of use. It deletes only the files that are
/// as goshim made them. Whatever is left is the user's, and moves to the home's `saved` folder, from which goshim never
/// deletes. That needs no free space, and can be done again if it was interrupted.
/// </summary>
public sealed class ChangeSaver(Home home, IReporter reporter)
{
    /// <summary>Goes by the list of hashes within the tree.</summary>
    public void Discard(string tree) => Discard(tree, TreeHashes.RecordedIn(tree) ?? ProgramOfTool(tree));

    /// <param name="original">The files as goshim makes them.</param>
    internal void Discard(string tree, IEnumerable<FileHash> original)
    {
        if (new FileInfo(tree).LinkTarget is not null)
        {
            FileMoves.Delete(tree);
            return;
        }
        if (Directory.Exists(tree))
            DeleteOriginalFiles(tree, original.ToLookup(file => file.Name));
        if (Path.Exists(tree))
            Save(tree);
    }

    /// <summary>Without a list, the only file known to be goshim's is the program that a tool's marker names.</summary>
    private static List<FileHash> ProgramOfTool(string tree)
    {
        var marker = FileReader.Read(Path.Join(tree, OwnFiles.ToolMarker), Limits.SmallFile) ?? [];
        if (Encoding.UTF8.GetString(marker).Split('\n') is not [.., var program, _, _, ""])
            return [];
        SystemCrypto.Require();
        var path = Path.Join(tree, program);
        return File.Exists(path) && TreeHashes.HashOf(path) is { } hash ? [new(program, hash)] : [];
    }

    private static void DeleteOriginalFiles(string tree, ILookup<string, FileHash> original)
    {
        SystemCrypto.Require();
        FileMoves.MakeWritable(tree);
        var entries = FileTree.Entries(tree).ToList();
        var names = entries.Where(entry => !entry.IsFolder).Select(entry => Paths.PortableName(tree, entry.Path));
        var byIsNote = names.ToLookup(OwnFiles.IsNote);
        ParallelRunner.ForEach(byIsNote[false].Chunk(256), Environment.ProcessorCount, some =>
        {
            foreach (var name in some.Where(name => !MayHoldWork(tree, name, [.. original[name]])))
                FileMoves.Retrying(() => File.Delete(Path.Join(tree, name)));
        });
        // The notes go last, because a second attempt would need the list.
        foreach (var name in byIsNote[true])
            File.Delete(Path.Join(tree, name));
        var folders = entries.Where(entry => entry.IsFolder).Select(entry => entry.Path).Prepend(tree);
        foreach (var folder in folders.OrderByDescending(path => path.Length))
            FileMoves.DeleteIfEmpty(folder);
    }

    /// <param name="versions">Empty for a file that was added.</param>
    private static bool MayHoldWork(string tree, string name, List<FileHash> versions)
    {
        var path = Path.Join(tree, name);
        if (versions.Count == 0)
            return !TreeCheck.IsHarmless(name);
        if (FileStatus.Of(path) is { Size: 0 })
            return false;
        string? hash = null;
        FileMoves.Try(() => hash = TreeHashes.HashOf(path));
        return !versions.Exists(version => version.Sha256 == hash);
    }

    /// <summary>For a folder that cannot be renamed, as one in a lower layer of a container's image cannot.</summary>
    private static void MoveFileByFile(string tree, string destination)
    {
        foreach (var name in FileTree.FileNames(tree).ToList())
        {
            var moved = Path.Join(destination, name);
            Ownership.CreateFolder(Path.GetDirectoryName(moved)!);
            File.Move(Path.Join(tree, name), moved);
        }
        FileMoves.Delete(tree);
    }

    private void Save(string rest)
    {
        var name = Path.GetFileName(rest);
        var destination = NewPathFor(OwnFiles.KeyOfLeftover(name) ?? name);
        var files = Directory.Exists(rest) ? FileTree.FileNames(rest).Order(StringComparer.Ordinal).ToList() : [];
        if (!FileMoves.Try(() => Directory.Move(rest, destination)))
            MoveFileByFile(rest, destination);
        Disk.FlushNameOf(destination);
        var others = files.Count > 1 ? $" and {Wording.Count(files.Count - 1, "other file")}" : "";
        reporter.Notice($"saved {files.FirstOrDefault(name)}{others} in {destination}, which may hold your work");
    }

    private string NewPathFor(string name)
    {
        var stem = Path.Join(Ownership.CreateFolder(home.Saved), $"{name}-{DateTime.UtcNow:yyyy-MM-dd}");
        var numbered = Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{stem}-{number}");
        return numbered.Prepend(stem).First(path => !Path.Exists(path));
    }
}
