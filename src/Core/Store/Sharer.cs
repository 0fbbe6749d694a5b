using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>Has installed toolchains keep one copy of the files that they have in common.</summary>
public sealed class Sharer(ToolchainStore store, Settings settings, Home home)
{
    /// <summary>Further ones would add little, and each costs the reading of its list.</summary>
    private const int DonorsOfAnInstall = 3;

    /// <summary>Before this, Go judged what to rebuild by files' times, which a hard link does not keep.</summary>
    private static readonly GoVersion FirstToShare = GoVersion.Parse("1.10");

    /// <returns>Null if there is nothing to share with.</returns>
    public Donors? DonorsFor(Release release)
    {
        var nearest = Takes(release)
            ? Nearest(release, Sharing().Where(other => other != release)).Take(DonorsOfAnInstall).ToList()
            : [];
        return nearest.Count == 0 ? null : new(new(() => [.. nearest.Select(DonorOf).OfType<Donor>()]));
    }

    /// <summary>
    /// Shares what these toolchains have in common with any other. A toolchain that is busy is passed over.
    /// </summary>
    /// <param name="releases">Null for all that are installed.</param>
    /// <returns>The bytes that this saved.</returns>
    public long Share(IEnumerable<Release>? releases = null)
    {
        var all = Sharing().ToList();
        var targets = all.Intersect(releases ?? all).Reverse().ToList();
        // Each takes only from those that are settled, so every file ends as a twin of the first that had it.
        var settled = all.Except(targets).Select(DonorOf).OfType<Donor>().ToList();
        long saved = 0;
        foreach (var release in all.Count > 1 ? targets : [])
        {
            if (DonorOf(release) is not { } own)
                continue;
            if (settled.Count > 0 && !File.Exists(store.ClonesMark(release)))
                FileMoves.Try(() => saved += ShareOne(release, own, new(new([.. settled]))));
            settled.Add(own);
        }
        if (saved > 0)
            FileMoves.TryDelete(DiskUse.CachePath(home));
        return saved;
    }

    private static IEnumerable<Release> Nearest(Release release, IEnumerable<Release> others)
    {
        static int Minor(Release of) => int.TryParse(of.Version.Minor, out var minor) ? minor : int.MaxValue;
        return others.OrderBy(other => Math.Abs(Minor(other) - Minor(release)));
    }

    private bool Takes(Release release) => release.Version >= FirstToShare && settings.IsOn(Setting.ShareFiles);

    /// <summary>Newest first. A toolchain that is a link to somewhere else is not goshim's to share.</summary>
    private IEnumerable<Release> Sharing() =>
        store
            .Installed()
            .Where(toolchain => new DirectoryInfo(toolchain.Root).LinkTarget is null)
            .Select(toolchain => toolchain.Release!)
            .Where(Takes);

    private Donor? DonorOf(Release release) =>
        store.HashesOf(release) is { } hashes ? new(store.At(release).Root, hashes) : null;

    private long ShareOne(Release release, Donor own, Donors donors)
    {
        using var held = FileLock.TryAcquire(home.LockFile(release.Name));
        if (held is null)
            return 0;
        var spares = store.NewStaging(release.Name);
        long saved = 0;
        try
        {
            SideBySide.ForEach(own.Hashes.Chunk(256), Environment.ProcessorCount, files =>
            {
                Interruption.ThrowIfReceived();
                var spare = Path.Join(spares, $"{Environment.CurrentManagedThreadId}");
                Interlocked.Add(
                    ref saved,
                    files.Sum(file => donors.Replace(new(file.Key, file.Value), Path.Join(own.Root, file.Key), spare))
                );
            });
            if (donors.HasCloned)
                AtomicFile.Write(store.ClonesMark(release), [], durable: false);
            return saved;
        }
        finally
        {
            FileMoves.TryDelete(spares);
        }
    }
}
