using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>Something that `gc` removes.</summary>
/// <param name="Kind">toolchain, build, tool, download or leftover.</param>
/// <param name="Name">The name to show to the user.</param>
/// <param name="Size">In bytes.</param>
public sealed record Garbage(string Kind, string Name, long Size)
{
    /// <summary>The size, minus the files that it shares with toolchains that are kept.</summary>
    public long Freed { get; init; } = Size;
}

/// <summary>
/// Finishes or removes what a goshim left behind when it was killed, or lost power. A running goshim locks what it is
/// working on, so those files are kept.
/// </summary>
public sealed class Sweeper(Home home, OwnFiles ownFiles, ToolchainStore store, ChangeSaver changes)
{
    /// <param name="LockKey">Null for a file that may be deleted even while it is being written.</param>
    private sealed record Leftover(string Path, string? LockKey)
    {
        /// <summary>The toolchain folder that this belongs to. While that folder exists, this is kept.</summary>
        public string? Owner { get; init; }

        public bool IsOrphan => !System.IO.Path.Exists(Owner);
    }

    /// <summary>The key of the lock that guards a tool's folder.</summary>
    public static string LockKeyOfTool(string id) => $"tool-{id}";

    /// <returns>What it removed, or would remove.</returns>
    public List<Garbage> Sweep(bool dryRun = false)
    {
        // This comes first, in a dry run too: a toolchain that goes back into place is no leftover, nor is its receipt.
        FinishReplacements();
        List<Garbage> garbage = [];
        foreach (var leftover in Leftovers().Where(leftover => leftover.IsOrphan).ToList())
            FileMoves.Try(() => RemoveIfAbandoned(leftover, garbage, dryRun));
        return garbage;
    }

    /// <summary>
    /// The partial downloads that no goshim is writing. Each download is locked while the caller handles it.
    /// </summary>
    public IEnumerable<string> IdleDownloads()
    {
        foreach (var path in ownFiles.In(home.Downloads))
        {
            using var held = TryLock(OwnFiles.KeyOfDownload(Path.GetFileName(path))!);
            if (held is not null)
                yield return path;
        }
    }

    private FileLock? TryLock(string key) => FileLock.TryAcquire(home.LockFile(key));

    private void FinishReplacements()
    {
        foreach (var backup in LeftoverFolders().Where(IsBackup).ToList())
        {
            var name = OwnFiles.KeyOfLeftover(Path.GetFileName(backup.Path));
            var root = Path.Join(Path.GetDirectoryName(backup.Path), name);
            IfUnlocked(backup.LockKey!, () => AtomicFolder.Recover(root));
        }
        foreach (var release in FileReader.Names(home.Toolchains).Select(GoRelease.FromName).OfType<GoRelease>())
        {
            if (store.HoldsItsReceipt(release))
                IfUnlocked(release.Name, () => store.MoveReceiptOut(release));
        }
    }

    private static bool IsBackup(Leftover leftover) =>
        Path.GetFileName(leftover.Path).StartsWith(AtomicFolder.BackupPrefix, StringComparison.Ordinal);

    private void IfUnlocked(string key, Action change) =>
        FileMoves.Try(() =>
        {
            using var held = TryLock(key);
            if (held is not null)
                change();
        });

    private void RemoveIfAbandoned(Leftover leftover, List<Garbage> garbage, bool dryRun)
    {
        using var held = leftover.LockKey is null ? null : TryLock(leftover.LockKey);
        var isLockedByAnother = leftover.LockKey is not null && held is null;
        // Check again: the work may have been finished just before the lock was released.
        if (isLockedByAnother || !leftover.IsOrphan || !Path.Exists(leftover.Path) || IsOnlyCopy(leftover))
            return;
        var size = FileMoves.SizeOf(leftover.Path);
        if (!dryRun && OwnFiles.IsDisplacedTree(leftover.Path))
            changes.Discard(leftover.Path);
        else if (!dryRun)
            FileMoves.Delete(leftover.Path);
        garbage.Add(new("leftover", Paths.PortableName(home.Root, leftover.Path), size));
    }

    /// <summary>True for a backup that could not be put back.</summary>
    private static bool IsOnlyCopy(Leftover leftover)
    {
        var name = OwnFiles.KeyOfLeftover(Path.GetFileName(leftover.Path));
        return IsBackup(leftover) && !Path.Exists(Path.Join(Path.GetDirectoryName(leftover.Path), name));
    }

    private IEnumerable<Leftover> Leftovers() =>
        [
            .. LeftoverFolders(),
            .. ownFiles.In(home.Receipts).Select(OfReceipt),
            .. PendingFilesIn(home.Root).Select(OfSettingsFile),
            .. PendingFilesIn(home.Cache).Select(path => new Leftover(path, LockKey: null)),
        ];

    private IEnumerable<Leftover> LeftoverFolders() =>
        [
            .. LeftoverFoldersIn(home.Toolchains, key => key),
            .. LeftoverFoldersIn(home.Tools, LockKeyOfTool),
            .. LeftoverFoldersIn(home.Builds, _ => OwnFiles.BuildsKey),
        ];

    private IEnumerable<Leftover> LeftoverFoldersIn(string folder, Func<string, string> lockKeyOf)
    {
        foreach (var name in FileReader.Names(folder).Order(StringComparer.Ordinal))
        {
            var path = Path.Join(folder, name);
            if (OwnFiles.KeyOfLeftover(name) is { } key && ownFiles.Contains(path))
                yield return new(path, lockKeyOf(key));
        }
    }

    private IEnumerable<string> PendingFilesIn(string folder) =>
        ownFiles.In(folder).Where(path => PendingFile.FinalNameOf(Path.GetFileName(path)) is not null);

    private Leftover OfReceipt(string path)
    {
        var finalName = PendingFile.FinalNameOf(Path.GetFileName(path));
        var release = OwnFiles.ReleaseOfReceipt(finalName ?? Path.GetFileName(path))!;
        return new(path, release.Name) { Owner = finalName is null ? Path.Join(home.Toolchains, release.Name) : null };
    }

    private static Leftover OfSettingsFile(string path) =>
        Path.GetFileName(path).Split('.')[0] switch
        {
            StateFile.LockKey => new(path, StateFile.LockKey),
            "config" => new(path, "config"),
            _ => new(path, "project-files"),
        };
}
