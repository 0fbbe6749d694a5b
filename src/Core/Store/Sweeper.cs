using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>
/// Removes what a killed goshim process left behind. A running goshim locks what it is working on, so those files are
/// kept.
/// </summary>
public sealed class Sweeper(Home home, ToolchainStore store)
{
    public void Sweep()
    {
        Leftover?[] leftovers =
        [
            .. FileReader.Names(home.Toolchains).Select(TreeLeftover),
            .. FileReader.Names(home.Receipts).Select(ReceiptLeftover),
            .. FileReader.Names(home.Root).Select(StateLeftover),
        ];
        foreach (var leftover in leftovers.OfType<Leftover>())
            FileMoves.Try(() => RemoveIfAbandoned(leftover));

        // Deleting a temporary cache file does no harm, even if another process is still writing it.
        foreach (var name in FileReader.Names(home.Cache).Where(name => IsTemporary(name) && Home.IsCacheFile(name)))
            FileMoves.TryDelete(Path.Join(home.Cache, name));
    }

    /// <summary>
    /// The partial downloads that no goshim is writing. Each download is locked while the caller handles it.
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

    private sealed record Leftover(string Path, string LockKey)
    {
        /// <summary>
        /// The toolchain folder that this file belongs to. While that folder exists, the file is not a leftover.
        /// </summary>
        public string? Owner { get; init; }

        public bool IsOrphan => !System.IO.Path.Exists(Owner);
    }

    private void RemoveIfAbandoned(Leftover leftover)
    {
        if (!leftover.IsOrphan)
            return;
        using var held = FileLock.TryAcquire(home.LockFile(leftover.LockKey));
        // Check again: the owning toolchain may have been published just before the lock was released.
        if (held is not null && leftover.IsOrphan)
            FileMoves.Delete(leftover.Path);
    }

    private static bool IsTemporary(string name) => name.EndsWith(AtomicFile.TemporarySuffix, StringComparison.Ordinal);

    private Leftover? TreeLeftover(string name)
    {
        foreach (var prefix in (ReadOnlySpan<string>)[ToolchainStore.StagingPrefix, ToolchainStore.TrashPrefix])
        {
            if (name.StartsWith(prefix, StringComparison.Ordinal))
                return new(Path.Join(home.Toolchains, name), name[prefix.Length..]);
        }
        return null;
    }

    private Leftover? ReceiptLeftover(string name)
    {
        var ending = Math.Max(
            name.IndexOf(ToolchainStore.ReceiptEnding, StringComparison.Ordinal),
            name.IndexOf(ToolchainStore.HashesEnding, StringComparison.Ordinal)
        );
        if (ending <= 0 || GoRelease.FromName(name[..ending]) is not { } release)
            return null;
        var owner = IsTemporary(name) ? null : store.At(release).Root;
        return new(Path.Join(home.Receipts, name), release.Name) { Owner = owner };
    }

    private Leftover? StateLeftover(string name)
    {
        if (!IsTemporary(name) || name.Split('.') is not [var key, "toml", _, _])
            return null;
        return key is StateFile.LockKey or "config" ? new(Path.Join(home.Root, name), key) : null;
    }
}
