using GoShim.Core.Archives;
using GoShim.Core.Files;
using GoShim.Core.Processes;

namespace GoShim.Core.Store;

/// <summary>
/// A folder in which a tree is prepared, beside the place where it will go, so that publishing it is a rename within
/// one file system. Disposing of it deletes whatever is left in it. The caller holds the lock of its key.
/// </summary>
public sealed class StagingFolder : IDisposable
{
    public const string Prefix = ".staging-";

    /// <summary>Creates it empty, in place of any that an earlier attempt left.</summary>
    public StagingFolder(string parent, string key)
    {
        Root = Path.Join(parent, Prefix + key);
        FileMoves.Delete(Root);
        Mounts.RequirePrograms(Ownership.CreateFolder(parent));
        Flusher = new(Ownership.CreateFolder(Root));
    }

    public string Root { get; }

    public TreeFlusher Flusher { get; }

    /// <summary>Flushes a tree, and only then puts it in place of whatever is at the destination.</summary>
    /// <param name="tree">This folder, or one within it.</param>
    public void Publish(string tree, AtomicFolder destination)
    {
        Flusher.Flush(tree);
        Interruption.ThrowIfReceived();
        destination.Replace(tree);
    }

    public void Dispose()
    {
        Flusher.Dispose();
        FileMoves.TryDelete(Root);
    }
}
