using System.Runtime.InteropServices;

namespace GoShim.Shim.FastLaunch;

/// <summary>
/// As <see cref="MathLibrary"/>, for librt. A file for old systems would need it for just these two, which the
/// framework has for mapping memory that no file backs. Their callers are native.
/// </summary>
internal static partial class SharedMemoryLibrary
{
    private const string Name = "librt.so.1";

    [UnmanagedCallersOnly(EntryPoint = "__wrap_shm_open")]
    public static int Open(nint name, int flags, uint mode) => shm_open(name, flags, mode);

    [UnmanagedCallersOnly(EntryPoint = "__wrap_shm_unlink")]
    public static int Remove(nint name) => shm_unlink(name);

    [LibraryImport(Name), DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int shm_open(nint name, int flags, uint mode);

    [LibraryImport(Name), DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int shm_unlink(nint name);
}
