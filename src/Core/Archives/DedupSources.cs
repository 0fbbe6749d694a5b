using GoShim.Core.Host;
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
/// Lets a new toolchain tree share the files that other trees have under the same relative path, by cloning or
/// hard-linking them. A hash only says where to look. The bytes are compared through the new path, after the clone or
/// link is made, so a change to the source file between the lookup and the link is detected.
/// </summary>
/// <param name="dedupSources">
/// The trees to share files with, nearest version first. They are loaded while the download starts.
/// </param>
/// <param name="sibling">Null unless other trees are being unpacked in parallel with the new tree.</param>
public sealed class DedupSources(Lazy<List<DedupSource>> dedupSources, Sibling? sibling = null)
{
    private readonly FileCloner cloner = sibling?.All.Cloner ?? new();

    public static DedupSources None => new(new Lazy<List<DedupSource>>([]));

    /// <summary>
    /// The releases of all dedup sources, if at least one file was shared as a copy-on-write clone. Otherwise empty.
    /// </summary>
    public IEnumerable<GoRelease> ClonedFrom =>
        cloner.HasCloned ? dedupSources.Value.Select(dedupSource => dedupSource.Release) : [];

    /// <summary>
    /// False for the files that each toolchain must have its own copy of. For example, users edit go.env.
    /// </summary>
    public static bool MayBeShared(string name) => name is not ("go.env" or "VERSION");

    /// <summary>Call this before each attempt to unpack the new tree into this folder.</summary>
    internal void Begin(string stagingRoot) => sibling?.All.Join(sibling.Release, stagingRoot, sibling.FinalRoot);

    /// <summary>
    /// The lock to hold from the search for an existing copy of a file until the file is published to the sibling
    /// trees. A tree without siblings gets a new lock, so it never waits.
    /// </summary>
    internal Lock TurnFor(string name) => sibling?.All.TurnFor(name) ?? new();

    /// <summary>Publishes a completely written file of the new tree, so that the sibling trees can share it.</summary>
    internal void Publish(FileHash file) => sibling?.All.Publish(sibling.Release, file);

    /// <summary>
    /// Creates the file as a clone or a hard link, if a dedup source or a sibling tree has a file with exactly these
    /// bytes, permissions and owner.
    /// </summary>
    internal bool TryShare(FileHash file, string path, FileStatus wanted, ReadOnlySpan<byte> content)
    {
        foreach (var original in Candidates(file, wanted))
        {
            if (!cloner.TryMake(original, path, wanted.Permissions))
                continue;
            if (FileCloner.Holds(path, content))
                return true;
            File.Delete(path);
        }
        return false;
    }

    /// <summary>
    /// Replaces an existing file with a clone of, or a hard link to, an identical file in another tree. The replacement
    /// is one atomic rename.
    /// </summary>
    /// <param name="spare">An unused temporary path on the same file system, which nothing else reads.</param>
    /// <returns>The file's size if it was replaced, else zero.</returns>
    public long Replace(FileHash file, string path, string spare)
    {
        if (!RootsWith(file).Any() || FileStatus.Of(path) is not { IsRegular: true } own)
            return 0;
        foreach (var original in Candidates(file, own))
        {
            if (FileStatus.Of(original)?.Identity == own.Identity)
                return 0;
            if (!cloner.TryMake(original, spare, own.Permissions))
                continue;
            if (!OperatingSystem.IsWindows() && cloner.HasCloned)
                Ownership.HandOver(spare);
            if (FileCloner.AreEqual(spare, path) && FileMoves.Try(() => File.Move(spare, path, overwrite: true)))
                return own.Size;
            File.Delete(spare);
        }
        return 0;
    }

    private IEnumerable<string> RootsWith(FileHash file)
    {
        var installed = dedupSources
            .Value.Where(dedupSource => dedupSource.MayHave(file))
            .Select(dedupSource => dedupSource.Root);
        return sibling is null ? installed : installed.Concat(sibling.All.RootsWith(file));
    }

    private IEnumerable<string> Candidates(FileHash file, FileStatus wanted)
    {
        if (wanted.Size == 0 || !MayBeShared(file.Name))
            yield break;
        foreach (var root in RootsWith(file))
        {
            var path = Path.Join(root, file.Name);
            var isAlike =
                FileStatus.Of(path) is { IsRegular: true } found
                && found.Size == wanted.Size
                && found.Permissions == wanted.Permissions
                && found.Owner.User == wanted.Owner.User;
            if (isAlike)
                yield return path;
        }
    }
}
