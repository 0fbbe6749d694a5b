using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>
/// Makes installed toolchains share one copy of the files that they have in common, where the file system has
/// copy-on-write clones.
/// </summary>
/// <param name="siblings">Null unless this is one of several installs that run in parallel.</param>
public sealed class Deduplicator(ToolchainStore store, Settings settings, Home home, Siblings? siblings)
{
    /// <summary>More dedup sources would save little space, and each source's hash list must be read.</summary>
    private const int MostDedupSources = 3;

    private bool IsOn => settings.IsOn(Setting.ShareFiles);

    public DedupSources DedupSourcesFor(GoRelease release)
    {
        if (!IsOn)
            return DedupSources.None;
        var others = Sharing().Where(other => other != release);
        var nearest = Nearest(release, others).Take(MostDedupSources).ToList();
        var sibling = siblings is null ? null : new Sibling(siblings, release, store.At(release).Root);
        return new DedupSources(new Lazy<List<DedupSource>>(() => DedupSourcesOf(nearest)), sibling);
    }

    /// <summary>
    /// Deduplicates the files that these toolchains have in common with any other toolchain. A toolchain that another
    /// process has locked is skipped.
    /// </summary>
    /// <param name="releases">Null for all that are installed.</param>
    /// <returns>The total size of the files that this call replaced with clones.</returns>
    public long Share(IEnumerable<GoRelease>? releases = null)
    {
        var all = Sharing().ToList();
        if (!IsOn || all.Count < 2)
            return 0;
        var targets = all.Intersect(releases ?? all).Reverse().ToList();
        // A toolchain clones only from toolchains that are already processed, so all identical files end up sharing
        // the first copy.
        var settled = DedupSourcesOf(all.Except(targets));
        var marks = new CloneMarks(home);
        long shared = 0;
        foreach (var release in targets)
        {
            if (store.HashesOf(release) is not { } hashes)
                continue;
            var own = DedupSourceOf(release, hashes);
            var dedupSources = new DedupSources(new Lazy<List<DedupSource>>([.. settled]));
            var partners = settled.FindAll(other => marks.AreClones(release, other.Release));
            if (settled.Count > 0)
                FileMoves.Try(() => shared += ShareOne(own, Unshared(hashes, partners), dedupSources, marks));
            if (!dedupSources.MayClone)
                break;
            settled.Add(own);
        }
        if (shared > 0)
            FileMoves.TryDelete(DiskUse.CachePath(home));
        return shared;
    }

    /// <summary>Records the clones of a toolchain that has just been installed with these dedup sources.</summary>
    internal void RecordClones(GoRelease release, DedupSources dedupSources)
    {
        if (dedupSources.ClonedFrom.ToList() is [_, ..] others)
            FileMoves.Try(() => new CloneMarks(home).Add(release, others));
    }

    /// <summary>Records the clones among toolchains that have just been installed in parallel.</summary>
    public void RecordClones(Siblings finished)
    {
        var installed = finished.Cloned.Where(release => store.Find(release) is not null).ToList();
        var marks = new CloneMarks(home);
        // A mark on either toolchain of a pair is enough for both.
        for (var count = 1; count < installed.Count; count++)
            FileMoves.Try(() => marks.Add(installed[count], installed.Take(count)));
    }

    private static IEnumerable<GoRelease> Nearest(GoRelease release, IEnumerable<GoRelease> others)
    {
        static int Minor(GoRelease of) => int.TryParse(of.Version.Minor, out var minor) ? minor : int.MaxValue;
        return others.OrderBy(other => Math.Abs(Minor(other) - Minor(release)));
    }

    /// <summary>The clone marks know a tree by its VERSION file, so that file stays as it is.</summary>
    private static IEnumerable<FileHash> Unshared(HashList hashes, List<DedupSource> partners) =>
        hashes
            .FilesWithinTree()
            .Where(file => file.Name != "VERSION" && !partners.Exists(partner => partner.MayHave(file)));

    /// <summary>
    /// The toolchains that can share files, newest first. A toolchain that is a symbolic link, or is in the base home,
    /// is excluded because goshim must not change it.
    /// </summary>
    private IEnumerable<GoRelease> Sharing() =>
        store
            .Installed()
            .Where(toolchain => new DirectoryInfo(toolchain.Root).LinkTarget is null)
            .Select(toolchain => toolchain.Release!)
            .Where(store.IsOwn);

    private List<DedupSource> DedupSourcesOf(IEnumerable<GoRelease> releases) =>
        [.. releases.Select(DedupSourceOf).OfType<DedupSource>()];

    private DedupSource? DedupSourceOf(GoRelease release) =>
        store.HashesOf(release) is { } hashes ? DedupSourceOf(release, hashes) : null;

    private DedupSource DedupSourceOf(GoRelease release, HashList hashes) =>
        new(release, store.At(release).Root, hashes.Index());

    private long ShareOne(DedupSource own, IEnumerable<FileHash> files, DedupSources dedupSources, CloneMarks marks)
    {
        var release = own.Release;
        using var held = FileLock.TryAcquire(home.LockFile(release.Name));
        if (held is null)
            return 0;
        using var staging = store.NewStaging(release.Name);
        var replacements = new FileReplacements(staging);
        ParallelRunner.ForEach(files.TakeWhile(_ => dedupSources.MayClone), Environment.ProcessorCount, file =>
        {
            var path = Path.Join(own.Root, file.Name);
            replacements.Prepare(path, clone => dedupSources.TryCloneReplacement(file, path, clone));
        });
        var shared = replacements.Apply();
        if (dedupSources.ClonedFrom.Any())
            marks.Add(release, dedupSources.ClonedFrom);
        return shared;
    }
}
