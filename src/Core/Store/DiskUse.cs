using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>
/// Computes how much disk space removing a toolchain would free, given the files that it shares. This must inspect
/// every shared file, so the result is cached until a toolchain is installed or removed.
/// </summary>
public sealed class DiskUse(ToolchainStore store, Home home)
{
    /// <summary>The bytes that exactly these toolchains have in common.</summary>
    private sealed record Share(long Size, string[] Holders);

    /// <summary>One toolchain's copy of a file.</summary>
    /// <param name="Identity">Null for a clone.</param>
    private sealed record Copy(string Holder, long Size, FileIdentity? Identity);

    private List<Share> Shares => field ??= Load();

    /// <param name="size">The total size of the release's files.</param>
    /// <param name="gone">Toolchains to count as removed already.</param>
    public long FreedBy(GoRelease release, long size, IReadOnlyCollection<string> gone)
    {
        var kept = Shares.Where(share =>
            share.Holders.Contains(release.Name)
            && share.Holders.Any(holder => holder != release.Name && !gone.Contains(holder))
        );
        return Math.Max(0, size - kept.Sum(share => share.Size));
    }

    internal static string CachePath(Home home) => Path.Join(home.Cache, "shared-1");

    private static Share? Parse(string line) =>
        line.Split(' ') is [var size, .. var holders] && long.TryParse(size, out var bytes)
            ? new(bytes, holders)
            : null;

    private List<Share> Load()
    {
        // The stamp includes the status change time, because a copy of the home may keep the write time but lose the
        // hard links.
        var written = Directory.GetLastWriteTimeUtc(home.Toolchains).Ticks;
        var stamp = $"{written} {FileStatus.Of(home.Toolchains)?.ChangedAt}";
        var cached = FileReader.Read(CachePath(home), Limits.ModuleFile) ?? [];
        var lines = Encoding.UTF8.GetString(cached).Split('\n');
        if (lines[0] == stamp)
            return [.. lines.Skip(1).Select(Parse).OfType<Share>()];

        var shares = Measure();
        if (shares.Count > 0)
            Save(stamp, shares);
        return shares;
    }

    private void Save(string stamp, List<Share> shares)
    {
        var lines = shares.Select(share => $"{share.Size} {string.Join(' ', share.Holders)}");
        var content = Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend(stamp)));
        FileMoves.Try(() => AtomicFile.Write(CachePath(home), content, durable: false));
    }

    private Dictionary<FileHash, List<GoRelease>> HoldersOfEachFile(List<GoRelease> releases)
    {
        Dictionary<FileHash, List<GoRelease>> holders = [];
        foreach (var release in releases)
        {
            foreach (var file in store.HashesOf(release)?.FilesWithinTree() ?? [])
            {
                if (!holders.TryAdd(file, [release]))
                    holders[file].Add(release);
            }
        }
        return holders;
    }

    private List<Share> Measure()
    {
        var listed = FileReader.Names(home.Receipts).ToHashSet();
        var releases = store
            .Folders()
            .Where(release => listed.Contains(release.Name + ToolchainStore.HashesEnding))
            .ToList();
        if (releases.Count < 2)
            return [];

        var holders = HoldersOfEachFile(releases);
        var marks = new CloneMarks(home);
        var hasClones = listed.Any(name => name.EndsWith(CloneMarks.Ending, StringComparison.Ordinal));
        var alike = holders.Where(file => file.Value.Count > 1 && DedupSources.MayBeShared(file.Key.Name));
        var files = alike.SelectMany(file => SharesOf(file.Key.Name, file.Value, hasClones ? marks : null));
        var byHolders = files.GroupBy(share => string.Join(' ', share.Holders));
        return [.. byHolders.Select(same => same.First() with { Size = same.Sum(share => share.Size) })];
    }

    /// <summary>
    /// Groups the toolchains that share this file. A hard link is detected by file identity. A clone cannot be
    /// detected, so the clone marks are used for clones.
    /// </summary>
    private IEnumerable<Share> SharesOf(string name, List<GoRelease> holders, CloneMarks? marks)
    {
        List<Copy> copies = [];
        foreach (var release in holders)
        {
            if (FileStatus.Of(Path.Join(store.At(release).Root, name)) is not { } status)
                continue;
            var isClone = marks is not null && holders.Exists(other => marks.AreClones(release, other));
            copies.Add(new(release.Name, status.Size, isClone ? null : status.Identity));
        }
        var twins = copies.GroupBy(copy => copy.Identity).Where(same => same.Count() > 1);
        return twins.Select(same => new Share(same.First().Size, [.. same.Select(copy => copy.Holder)]));
    }
}
