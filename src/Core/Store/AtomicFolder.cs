using System.Runtime.InteropServices;
using GoShim.Core.Files;
using GoShim.Core.Processes;

namespace GoShim.Core.Store;

/// <summary>
/// A folder that is whole or absent, for a reader and after a power cut. It comes, changes and goes only by renames,
/// and each rename is flushed before the tree that it displaced is discarded. The caller holds the folder's lock.
/// </summary>
/// <param name="KeyFile">The path within it of a file without which it counts as absent.</param>
/// <param name="Discard">Disposes of a tree that was here, once nothing can reach it by this name.</param>
public sealed partial record AtomicFolder(string Root, string KeyFile, Action<string> Discard)
{
    /// <summary>For a tree that is to be discarded.</summary>
    public const string TrashPrefix = ".trash-";

    /// <summary>For a whole tree that has made way for its replacement. It goes back if that never arrived.</summary>
    public const string BackupPrefix = ".backup-";

    private static readonly TimeSpan LongestWaitForPrograms = TimeSpan.FromSeconds(2);

    private string Trash => Beside(Root, TrashPrefix);
    private string Backup => Beside(Root, BackupPrefix);

    /// <summary>Undoes a replacement that stopped between its two renames.</summary>
    public static void Recover(string root)
    {
        var backup = Beside(root, BackupPrefix);
        if (Directory.Exists(backup) && !Path.Exists(root))
            Move(backup, root);
    }

    public void Remove()
    {
        Withdraw(Trash);
        Disk.FlushNameOf(Root);
        DiscardIfPresent(Trash);
    }

    /// <summary>
    /// Puts a flushed tree here, and discards what was here before. Where the system can exchange two folders in one
    /// step, this one is never absent.
    /// </summary>
    internal void Replace(string tree)
    {
        if (!Path.Exists(Root))
        {
            Move(tree, Root);
            Disk.FlushNameOf(Root);
            return;
        }
        // After the exchange, the old tree then has a name under which a sweep would discard it.
        DiscardIfPresent(Trash);
        Move(tree, Trash);
        if (!TryExchangeAtOnce(Trash, Root))
            ReplaceInTwoSteps(Trash);
        Disk.FlushNameOf(Root);
        if (Path.Exists(Backup) && !Path.Exists(Trash))
            Move(Backup, Trash);
        // A `go` that started just before the exchange finds its GOROOT in the old tree.
        RunningPrograms.WaitUntilUnused(Trash, LongestWaitForPrograms);
        DiscardIfPresent(Trash);
    }

    private static string Beside(string root, string prefix) =>
        Path.Join(Path.GetDirectoryName(root), prefix + Path.GetFileName(root));

    private static void Move(string from, string to) => FileMoves.Retrying(() => Directory.Move(from, to));

    private static bool TryExchangeAtOnce(string one, string other)
    {
        // RENAME_EXCHANGE on Linux, and RENAME_SWAP on macOS.
        const uint Swap = 2;
        const int WorkingFolder = -100;
        var from = NativeText.Encode(one);
        var to = NativeText.Encode(other);
        if (OperatingSystem.IsMacOS())
            return RenameOnMac(from, to, Swap) == 0;
        if (!OperatingSystem.IsLinux())
            return false;
        // This is renameat2, for which glibc has a wrapper only from version 2.28.
        return RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => SystemCall(316, WorkingFolder, from, WorkingFolder, to, Swap) == 0,
            Architecture.Arm64 => SystemCall(276, WorkingFolder, from, WorkingFolder, to, Swap) == 0,
            _ => false,
        };
    }

    private void DiscardIfPresent(string tree)
    {
        if (Path.Exists(tree))
            Discard(tree);
    }

    private void ReplaceInTwoSteps(string tree)
    {
        Withdraw(Backup);
        try
        {
            Move(tree, Root);
        }
        catch
        {
            Recover(Root);
            throw;
        }
    }

    private void Withdraw(string aside)
    {
        const int OtherFileSystem = 18;
        DiscardIfPresent(aside);
        try
        {
            if (Path.Exists(Root))
                Move(Root, aside);
        }
        catch (IOException error) when (error.HResult == OtherFileSystem)
        {
            DiscardInPlace(aside);
        }
    }

    /// <summary>
    /// A folder in a lower layer of a container's image cannot be renamed. Its key file goes first: it then counts as
    /// absent, so discarding the rest need not be atomic.
    /// </summary>
    private void DiscardInPlace(string aside)
    {
        var keyFile = Path.Join(Root, KeyFile);
        if (File.Exists(keyFile))
        {
            var moved = Path.Join(aside, KeyFile);
            Directory.CreateDirectory(Path.GetDirectoryName(moved)!);
            File.Move(keyFile, moved);
            Discard(aside);
        }
        Discard(Root);
    }

    [LibraryImport("libc", EntryPoint = "syscall")]
    private static partial nint SystemCall(
        nint number,
        nint fromFolder,
        byte[] from,
        nint toFolder,
        byte[] to,
        nuint flags
    );

    [LibraryImport("libSystem.dylib", EntryPoint = "renamex_np")]
    private static partial int RenameOnMac(byte[] from, byte[] to, uint flags);
}
