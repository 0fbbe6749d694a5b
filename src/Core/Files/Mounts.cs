using System.Runtime.InteropServices;

namespace GoShim.Core.Files;

/// <summary>
/// Detects restrictions of a file system that changing permissions cannot remove: noexec, and missing file locks or
/// links.
/// </summary>
public static partial class Mounts
{
    private const string MoveHome = "set GOSHIM_HOME to a folder on another disk";

    /// <summary>True if the path is on a file system that is mounted noexec. Detected only on 64-bit Linux.</summary>
    public static bool ForbidsPrograms(string path)
    {
        const ulong NoExec = 8;
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
            return false;
        return Describe(NativeText.Encode(path), out var mount) == 0 && (mount.Flags & NoExec) != 0;
    }

    public static GoShimException NoPrograms(string path) =>
        new(
            $"{path} is on a file system that is mounted noexec, so no program can run from it",
            $"mount it without noexec, or {MoveHome}"
        );

    public static void RequirePrograms(string path)
    {
        if (ForbidsPrograms(path))
            throw NoPrograms(path);
    }

    /// <summary>
    /// True for the errors that flock returns when the file system does not support locks: ENOLCK, ENOSYS and ENOTSUP.
    /// </summary>
    internal static bool MeansNoLocks(int error) =>
        OperatingSystem.IsLinux() ? error is 37 or 38 or 95 : error is 77 or 78 or 45 or 102;

    internal static GoShimException NoLocks(string path) =>
        new(
            $"{Path.GetDirectoryName(path)} is on a file system that has no file locks, "
                + "which goshim needs to install safely",
            $"turn locking on for that mount (for NFS, start its lock service), or {MoveHome}"
        );

    /// <summary>True for the errors of symlink on a file system that has no links: EPERM, ENOSYS and ENOTSUP.</summary>
    internal static bool MeansNoLinks(int error) =>
        OperatingSystem.IsLinux() ? error is 1 or 38 or 95 : error is 1 or 78 or 45 or 102;

    internal static NoLinksException NoLinks(string path) =>
        new(
            $"{Path.GetDirectoryName(path)} is on a file system that has no symbolic links, such as exFAT or FAT, "
                + "and goshim's `go` is such a link"
        );

    [LibraryImport("libc", EntryPoint = "statvfs")]
    private static partial int Describe(byte[] path, out Mount mount);

    /// <summary>struct statvfs, as 64-bit Linux lays it out.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Mount
    {
        [FieldOffset(72)]
        public ulong Flags;
    }
}
