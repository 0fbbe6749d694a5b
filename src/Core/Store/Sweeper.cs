using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>
/// Removes what a killed goshim left behind. Whatever a live one is working on is locked, and so is left alone.
/// </summary>
public sealed class Sweeper(Home home, ToolchainStore store)
{
    public void Sweep()
    {
        var leftovers = FileReader
            .Names(home.Toolchains)
            .Select(TreeLeftover)
            .Concat(FileReader.Names(home.Receipts).Select(ReceiptLeftover))
            .Concat(FileReader.Names(home.Root).Select(StateLeftover));
        foreach (var (path, key, isLeftover) in leftovers.OfType<Leftover>())
        {
            FileMoves.Try(() =>
            {
                using var held = isLeftover() ? FileLock.TryAcquire(home.LockFile(key)) : null;
                if (held is not null && isLeftover())
                    FileMoves.Delete(path);
            });
        }
        // Losing a cache file that is still being written costs its writer nothing.
        foreach (var name in FileReader.Names(home.Cache).Where(name => IsTemporary(name) && Home.IsCacheFile(name)))
            FileMoves.TryDelete(Path.Join(home.Cache, name));
    }

    /// <summary>
    /// The unfinished downloads that no goshim is adding to. Each is locked while the caller looks at it.
    /// </summary>
    public IEnumerable<string> IdleDownloads()
    {
        foreach (var name in FileReader.Names(home.Downloads).Where(IsDownload))
        {
            using var held = FileLock.TryAcquire(home.LockFile(name.Split('@')[0]));
            if (held is not null)
                yield return Path.Join(home.Downloads, name);
        }
    }

    public static bool IsDownload(string name) =>
        name.Contains('@') && name.EndsWith(".partial", StringComparison.Ordinal);

    private sealed record Leftover(string Path, string LockKey, Func<bool> IsLeftover);

    private static bool IsTemporary(string name) => name.EndsWith(AtomicFile.TemporarySuffix, StringComparison.Ordinal);

    private Leftover? TreeLeftover(string name) =>
        name.StartsWith(ToolchainStore.StagingPrefix, StringComparison.Ordinal)
        || name.StartsWith(ToolchainStore.TrashPrefix, StringComparison.Ordinal)
            ? new(Path.Join(home.Toolchains, name), name[(name.IndexOf('-') + 1)..], () => true)
            : null;

    private Leftover? ReceiptLeftover(string name)
    {
        var ending = Math.Max(
            name.IndexOf(ToolchainStore.ReceiptEnding, StringComparison.Ordinal),
            name.IndexOf(ToolchainStore.HashesEnding, StringComparison.Ordinal)
        );
        return ending > 0 && Release.FromName(name[..ending]) is { } release
            ? new(Path.Join(home.Receipts, name), release.Name, () =>
                IsTemporary(name) || !Path.Exists(store.At(release).Root)
            )
            : null;
    }

    private Leftover? StateLeftover(string name) =>
        IsTemporary(name) && name.Split('.') is [var key and (StateFile.LockKey or "config"), "toml", _, _]
            ? new(Path.Join(home.Root, name), key, () => true)
            : null;
}
