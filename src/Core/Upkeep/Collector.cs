using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Upkeep;

/// <summary>
/// Finds, and unless it is a dry run removes, leftovers, unused toolchains and abandoned downloads. The default
/// toolchain is always kept.
/// </summary>
public sealed class Collector(
    ToolchainStore store,
    Sweeper sweeper,
    DiskUse diskUse,
    Locator locator,
    Selector selector,
    Settings settings
)
{
    public List<Garbage> Collect(UnusedCutoff cutoff, bool dryRun)
    {
        var garbage = sweeper.Sweep(dryRun);
        var installed = store.Installed().Select(toolchain => toolchain.Release!).Where(store.IsOwn);
        foreach (var release in installed.Except(Defaults()).ToList())
        {
            if (CollectToolchain(release, cutoff, garbage, dryRun) is { } item)
                garbage.Add(item);
        }
        foreach (var download in sweeper.IdleDownloads().Select(path => new FileInfo(path)).Where(cutoff.IsAbandoned))
        {
            garbage.Add(new("download", download.Name.Split('@')[0], download.Length));
            if (!dryRun)
                download.Delete();
        }
        return garbage;
    }

    /// <summary>
    /// The release of the `default` setting, and the release of the effective default, which GOTOOLCHAIN may have
    /// changed.
    /// </summary>
    private IEnumerable<GoRelease> Defaults()
    {
        Request[] requests = [Request.TryParse(settings[Setting.DefaultRequest].Text)!, selector.Default().Request];
        return requests.Select(request => locator.Find(request)?.Release).OfType<GoRelease>();
    }

    private Garbage? CollectToolchain(GoRelease release, UnusedCutoff cutoff, List<Garbage> earlier, bool dryRun)
    {
        using var held = dryRun ? null : store.Lock(release.Name);
        var root = store.At(release).Root;
        var receipt = store.ReceiptOf(release);
        var lastUse = store.UsageOf(release).LastUse ?? receipt?.Installed ?? Directory.GetLastWriteTimeUtc(root);
        if (!cutoff.IsUnused(root, lastUse))
            return null;
        var size = receipt?.Size ?? FileMoves.SizeOf(root);
        var freed = diskUse.FreedBy(release, size, earlier.ConvertAll(item => item.Name));
        if (!dryRun)
            store.Remove(release);
        return new("toolchain", release.Name, size) { Freed = freed };
    }
}
