using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Files;

/// <summary>Identifies a file on disk. Two hard links to the same file have the same identity.</summary>
public readonly record struct FileIdentity(long Device, long Number);

/// <summary>File metadata that .NET does not expose. On Windows, the mode and the owner are zero.</summary>
public readonly partial record struct FileStatus(FileIdentity Identity, long Size, int Mode, Owner Owner)
{
    private const int KindBits = 0xF000,
        RegularFile = 0x8000;

    /// <summary>
    /// The time of the last status change (ctime), in nanoseconds. No program can set this time. Zero on Windows.
    /// </summary>
    public long ChangedAt { get; init; }

    public bool IsRegular => OperatingSystem.IsWindows() || (Mode & KindBits) == RegularFile;

    public int Permissions => Mode & ~KindBits;

    /// <summary>The status of the path itself. On Unix a symbolic link is not followed, as with lstat.</summary>
    /// <returns>Null if the path does not exist.</returns>
    public static FileStatus? Of(string path)
    {
        if (OperatingSystem.IsWindows())
            return OnWindows(path);
        return StatName(NativeText.Encode(path), out var status) == 0 ? From(status) : null;
    }

    /// <summary>The status of the path's target, following symbolic links as stat does. Unix only.</summary>
    internal static FileStatus? Behind(string path) =>
        Stat(NativeText.Encode(path), out var status) == 0 ? From(status) : null;

    private static FileStatus From(in UnixStatus status) =>
        new(new(status.Device, status.Inode), status.Size, status.Mode, new(status.User, status.Group))
        {
            ChangedAt = status.ChangedSeconds * 1_000_000_000 + status.ChangedNanoseconds,
        };

    private static FileStatus? OnWindows(string path)
    {
        try
        {
            using var file = File.OpenHandle(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            if (GetFileInformationByHandle(file, out var status) == 0)
                return null;
            return new(
                new(status.Volume, (long)status.IndexHigh << 32 | status.IndexLow),
                RandomAccess.GetLength(file),
                Mode: 0,
                default
            );
        }
        catch (Exception error) when (GoShimException.IsFileError(error))
        {
            return null;
        }
    }

    // The layout of struct stat differs on every system, so these calls use the .NET runtime's native wrapper, whose
    // struct is the same everywhere.
    [LibraryImport("libSystem.Native", EntryPoint = "SystemNative_Stat")]
    private static partial int Stat(byte[] path, out UnixStatus status);

    [LibraryImport("libSystem.Native", EntryPoint = "SystemNative_LStat")]
    private static partial int StatName(byte[] path, out UnixStatus status);

    [LibraryImport("kernel32.dll")]
    private static partial int GetFileInformationByHandle(SafeFileHandle file, out WindowsStatus status);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct UnixStatus
    {
        [FieldOffset(4)]
        public int Mode;

        [FieldOffset(8)]
        public uint User;

        [FieldOffset(12)]
        public uint Group;

        [FieldOffset(16)]
        public long Size;

        [FieldOffset(56)]
        public long ChangedSeconds;

        [FieldOffset(64)]
        public long ChangedNanoseconds;

        [FieldOffset(88)]
        public long Device;

        [FieldOffset(104)]
        public long Inode;
    }

    [StructLayout(LayoutKind.Explicit, Size = 52)]
    private struct WindowsStatus
    {
        [FieldOffset(28)]
        public uint Volume;

        [FieldOffset(44)]
        public uint IndexHigh;

        [FieldOffset(48)]
        public uint IndexLow;
    }
}
