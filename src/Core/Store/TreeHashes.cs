using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Trust;

namespace GoShim.Core.Store;

/// <summary>The list of hashes that records how goshim left a toolchain, a tool or a source build.</summary>
public static class TreeHashes
{
    /// <summary>Hashes every file of a tree, and writes the list into it.</summary>
    public static void Record(string root)
    {
        SystemCrypto.Require();
        FileHashCollection files = [];
        var names = FileTree.FileNames(root).Where(name => !OwnFiles.IsNote(name));
        ParallelRunner.ForEach(names, Environment.ProcessorCount, name =>
        {
            if (HashOf(Path.Join(root, name)) is { } hash)
                files.Add(new(name, hash));
        });
        Write(root, files);
    }

    /// <returns>Null if the tree holds no list, or a damaged one.</returns>
    public static List<FileHash>? RecordedIn(string root) => Read(Path.Join(root, OwnFiles.InnerHashes))?.Files();

    internal static void Write(string root, FileHashCollection files)
    {
        var path = Path.Join(root, OwnFiles.InnerHashes);
        using var list = AtomicFile.CreateNew(path, mode: null);
        Ownership.HandOver(path);
        files.WriteList(list);
    }

    /// <returns>Null if the list is missing, or cannot be read.</returns>
    internal static HashList? Read(string path)
    {
        try
        {
            return File.Exists(path) ? new(File.ReadAllBytes(path)) : null;
        }
        catch (Exception error) when (GoShimException.IsFaultOfFile(error))
        {
            return null;
        }
    }

    /// <summary>The SHA-256 of a file's content, or of a symbolic link's target as text.</summary>
    /// <returns>Null for anything else, such as a pipe.</returns>
    internal static string? HashOf(string path)
    {
        if (FileStatus.Of(path) is not { IsRegular: false })
            return Sha256.OfFile(path);
        return new FileInfo(path).LinkTarget is { } target ? Sha256.OfText(target) : null;
    }
}
