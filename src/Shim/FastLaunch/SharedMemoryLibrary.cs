using System.Runtime.InteropServices;

namespace GoShim.Shim.FastLaunch;

/// <summary>
/// Loads librt on first use, as <see cref="MathLibrary"/> does for libm. An executable built for old systems would
/// otherwise load librt for just these two functions, which .NET uses to map memory that has no backing file. Their
/// callers are native code.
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
