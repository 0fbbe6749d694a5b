using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Files;

/// <summary>Makes files and folders survive a power cut, by each system's documented means.</summary>
public static partial class Disk
{
    /// <summary>Waits until a file's content, or a folder's list of names, is in permanent storage.</summary>
    public static void Flush(string path)
    {
        const int FullSync = 51;
        if (OperatingSystem.IsWindows())
        {
            OnWindows(path, RandomAccess.FlushToDisk);
            return;
        }
        using var file = FileReader.TryOpen(path);
        // Some of macOS's file systems refuse F_FULLFSYNC. fsync is the most that they offer.
        if (OperatingSystem.IsMacOS() && file is not null && Control(DescriptorOf(file), FullSync) == 0)
            return;
        Sync(file, path);
    }

    /// <summary>Makes a rename to or from this path permanent.</summary>
    public static void FlushNameOf(string path) => Flush(Path.GetDirectoryName(Path.GetFullPath(path))!);

    /// <summary>
    /// Waits until the drive has the file or folder, which may still be in the drive's own cache. One later
    /// <see cref="Flush"/> empties that cache, which is much quicker than doing so for each file.
    /// </summary>
    internal static void SendToDrive(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            OnWindows(path, SendOnWindows);
            return;
        }
        using var file = FileReader.TryOpen(path);
        Sync(file, path);
    }

    /// <summary>Flushes all of the file system that holds an open folder.</summary>
    [SupportedOSPlatform("linux")]
    internal static void FlushFileSystem(SafeFileHandle folder, string path)
    {
        if (SyncFileSystem(DescriptorOf(folder)) != 0)
            throw Libc.Failure($"cannot write {path} to disk");
    }

    private static int DescriptorOf(SafeFileHandle file) => (int)file.DangerousGetHandle();

    /// <param name="file">Null if it could not be opened, as for a folder that may be written and not read.</param>
    private static void Sync(SafeFileHandle? file, string path)
    {
        const int CannotBeSynced = 22;
        var notSupported = OperatingSystem.IsLinux() ? 95 : 45;
        while (file is not null && SyncFile(DescriptorOf(file)) != 0)
        {
            if (Libc.LastError == CannotBeSynced || Libc.LastError == notSupported)
                return;
            if (Libc.LastError != Libc.Interrupted)
                throw Libc.Failure($"cannot write {path} to disk");
        }
    }

    /// <summary>Windows flushes only through a handle that may write.</summary>
    private static void OnWindows(string path, Action<SafeFileHandle> flush)
    {
        const FileOptions OpensFolders = (FileOptions)0x02000000;
        const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;
        void OpenAndFlush()
        {
            using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, Shared, OpensFolders);
            flush(file);
        }

        var attributes = File.GetAttributes(path);
        if (attributes.HasFlag(FileAttributes.Directory))
        {
            // Only some file systems can flush a folder.
            FileMoves.Try(OpenAndFlush);
            return;
        }
        if (attributes.HasFlag(FileAttributes.ReadOnly))
            File.SetAttributes(path, attributes & ~FileAttributes.ReadOnly);
        FileMoves.Retrying(OpenAndFlush);
    }

    /// <summary>NtFlushBuffersFileEx can leave the drive's cache alone, but only NTFS supports that.</summary>
    private static unsafe void SendOnWindows(SafeFileHandle file)
    {
        const uint NoSync = 2;
        var library = NativeLibrary.Load("ntdll.dll", typeof(Disk).Assembly, DllImportSearchPath.System32);
        if (NativeLibrary.TryGetExport(library, "NtFlushBuffersFileEx", out var address))
        {
            var flush = (delegate* unmanaged<nint, uint, void*, uint, nint*, int>)address;
            var statusBlock = stackalloc nint[2];
            if (flush(file.DangerousGetHandle(), NoSync, null, 0, statusBlock) == 0)
                return;
        }
        RandomAccess.FlushToDisk(file);
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int SyncFile(int descriptor);

    [LibraryImport("libc", EntryPoint = "syncfs", SetLastError = true)]
    private static partial int SyncFileSystem(int descriptor);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);
}
