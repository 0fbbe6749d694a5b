using GoShim.Core.Host;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Archives;

/// <summary>A tree whose files others may share, and the hashes that they had when it was installed.</summary>
public sealed record DedupSource(GoRelease Release, string Root, HashIndex Hashes)
{
    public bool MayHave(FileHash file) => Hashes.MayHold(file.Sha256);
}

/// <summary>
/// Lets a new tree share the files that other trees have under the same name. A hash only says where to look: the bytes
/// are compared through the new name, after it is made, so no change to a donor can slip in between.
/// </summary>
/// <param name="dedupSources">Nearest first. They are read while the download starts.</param>
/// <param name="sibling">Null unless other trees are being unpacked beside the new one.</param>
public sealed class DedupSources(Lazy<List<DedupSource>> dedupSources, Sibling? sibling = null)
{
    private readonly FileCloner twins = sibling?.All.Twins ?? new();

    public static DedupSources None => new(new Lazy<List<DedupSource>>([]));

    /// <summary>All of them, once a twin has been a clone; else none.</summary>
    public IEnumerable<GoRelease> ClonedFrom =>
        twins.HasCloned ? dedupSources.Value.Select(dedupSource => dedupSource.Release) : [];

    /// <summary>People edit go.env, and each toolchain is to keep its own.</summary>
    public static bool MayBeShared(string name) => name is not ("go.env" or "VERSION");

    /// <summary>The new tree is about to be unpacked in this folder, for the first time or again.</summary>
    internal void Begin(string stagingRoot) => sibling?.All.Join(sibling.Release, stagingRoot, sibling.FinalRoot);

    /// <summary>Held from looking for a file to offering it. A tree without siblings has nobody to wait for.</summary>
    internal Lock TurnFor(string name) => sibling?.All.TurnFor(name) ?? new();

    /// <summary>Lets the siblings share a file of the new tree that is now whole.</summary>
    internal void DownloadCandidate(FileHash file) => sibling?.All.DownloadCandidate(sibling.Release, file);

    /// <summary>Makes the file as a twin, if a donor has these very bytes with this mode and owner.</summary>
    internal bool TryShare(FileHash file, string path, FileStatus wanted, ReadOnlySpan<byte> content)
    {
        foreach (var original in Candidates(file, wanted))
        {
            if (!twins.TryMake(original, path, wanted.Permissions))
                continue;
            if (FileCloner.Holds(path, content))
                return true;
            File.Delete(path);
        }
        return false;
    }

    /// <summary>Puts a twin in the place of a file that is there, by one rename.</summary>
    /// <param name="spare">A free name on the same disk, which nothing else looks at.</param>
    /// <returns>The file's size if it was replaced, else zero.</returns>
    public long Replace(FileHash file, string path, string spare)
    {
        if (!RootsWith(file).Any() || FileStatus.Of(path) is not { IsRegular: true } own)
            return 0;
        foreach (var original in Candidates(file, own))
        {
            if (FileStatus.Of(original)?.Identity == own.Identity)
                return 0;
            if (!twins.TryMake(original, spare, own.Permissions))
                continue;
            if (!OperatingSystem.IsWindows() && twins.HasCloned)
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
