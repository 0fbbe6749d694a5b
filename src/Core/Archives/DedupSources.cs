using GoShim.Core.Files;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Archives;

/// <summary>
/// An installed toolchain whose files other toolchains may share, and the hashes that its files had when it was
/// installed.
/// </summary>
public sealed record DedupSource(GoRelease Release, string Root, HashIndex Hashes)
{
    public bool MayHave(FileHash file) => Hashes.MayHold(file.Sha256);
}

/// <summary>
/// Lets a toolchain tree share the files that other trees have under the same relative path, as copy-on-write clones. A
/// hash only says where to look. The bytes are compared after the clone is made, so a change to the source file between
/// the lookup and the clone is detected.
/// </summary>
/// <param name="dedupSources">
/// The trees to share files with, nearest version first. They are loaded while the download starts.
/// </param>
/// <param name="sibling">Null unless other trees are being unpacked in parallel with the new tree.</param>
public sealed class DedupSources(Lazy<List<DedupSource>> dedupSources, Sibling? sibling = null)
{
    private readonly FileCloner cloner = sibling?.All.Cloner ?? new();

    public static DedupSources None => new(new Lazy<List<DedupSource>>([]));

    /// <summary>False once it is known that the file system has no clones.</summary>
    public bool MayClone => cloner.MayWork;

    /// <summary>The releases of all dedup sources, if at least one file was cloned. Otherwise empty.</summary>
    public IEnumerable<GoRelease> ClonedFrom =>
        HasCloned ? dedupSources.Value.Select(dedupSource => dedupSource.Release) : [];

    internal bool HasCloned => cloner.HasCloned;

    private Sibling? Sibling => MayClone ? sibling : null;

    /// <summary>Call this before each attempt to unpack the new tree into this folder.</summary>
    internal void Begin(string stagingRoot) => sibling?.All.Join(sibling.Release, stagingRoot, sibling.FinalRoot);

    /// <summary>
    /// The lock to hold from the search for an existing copy of a file until the file is published to the sibling
    /// trees. A tree without siblings gets a new lock, so it never waits.
    /// </summary>
    internal Lock TurnFor(string name) => Sibling?.All.TurnFor(name) ?? new();

    /// <summary>Publishes a completely written file of the new tree, so that the sibling trees can share it.</summary>
    internal void Publish(FileHash file) => Sibling?.All.Publish(Sibling.Release, file);

    /// <summary>Creates the file as a clone, if a dedup source or a sibling tree has exactly these bytes.</summary>
    internal bool TryClone(FileHash file, string path, UnixFileMode mode, ReadOnlySpan<byte> content)
    {
        foreach (var original in content.IsEmpty ? [] : Originals(file))
        {
            if (!cloner.TryClone(original, path, mode))
                continue;
            if (FileCloner.Holds(path, content))
                return true;
            File.Delete(path);
        }
        return false;
    }

    /// <summary>Creates a clone that can replace an existing file, if another tree has exactly its bytes.</summary>
    /// <param name="replacement">An unused path on the same file system.</param>
    public bool TryCloneReplacement(FileHash file, string path, string replacement)
    {
        foreach (var original in Originals(file))
        {
            if (FileStatus.Of(path) is not { IsRegular: true, Size: > 0 } own)
                return false;
            if (!cloner.TryClone(original, replacement, (UnixFileMode)own.Permissions))
                continue;
            if (FileCloner.AreEqual(replacement, path))
                return true;
            File.Delete(replacement);
        }
        return false;
    }

    private IEnumerable<string> Originals(FileHash file)
    {
        if (!MayClone)
            return [];
        var installed = dedupSources
            .Value.Where(dedupSource => dedupSource.MayHave(file))
            .Select(dedupSource => dedupSource.Root);
        var roots = sibling is null ? installed : installed.Concat(sibling.All.RootsWith(file));
        return roots.Select(root => Path.Join(root, file.Name));
    }
}
