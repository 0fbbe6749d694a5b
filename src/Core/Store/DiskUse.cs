using GoShim.Core.Configuration;
using GoShim.Core.Files;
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
        // clones.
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
        var hasClones = FileReader
            .Names(home.Receipts)
            .Exists(name => Path.GetExtension(name) == OwnFiles.ClonesEnding);
        if (!hasClones)
            return [];
        var marks = new CloneMarks(home);
        var files = HoldersOfEachFile([.. store.Folders().Where(store.IsOwn)])
            .Select(file => ShareOf(file.Key.Name, file.Value, marks))
            .OfType<Share>();
        var byHolders = files.GroupBy(share => string.Join(' ', share.Holders));
        return [.. byHolders.Select(same => same.First() with { Size = same.Sum(share => share.Size) })];
    }

    /// <summary>A clone looks like a copy, so only the clone marks show which toolchains share this file.</summary>
    /// <returns>Null if none do.</returns>
    private Share? ShareOf(string name, List<GoRelease> holders, CloneMarks marks)
    {
        var sharers = holders.FindAll(release => holders.Exists(other => marks.AreClones(release, other)));
        if (sharers.Count < 2 || FileStatus.Of(Path.Join(store.At(sharers[0]).Root, name)) is not { } status)
            return null;
        return new(status.Size, [.. sharers.Select(release => release.Name)]);
    }
}
