using System.Runtime;
using System.Runtime.InteropServices;
using GoShim.Core.Processes;

namespace GoShim.Shim.FastLaunch;

/// <summary>
/// If the runtime cannot reserve its heap or start its first thread, it exits with 255 and prints nothing. The linker
/// sends its start through here (`--wrap`, in Shim.csproj), so that goshim reports that like any other lack of
/// resources.
/// </summary>
internal static unsafe partial class RuntimeStart
{
    private static ReadOnlySpan<byte> Message =>
        "goshim: ran out of memory or threads; raise `ulimit -v`, `ulimit -u` or the container's limits\n"u8;

    [RuntimeExport("__wrap_RhInitialize")]
    public static byte Initialize(byte isLibrary)
    {
        var hasStarted = HasAddressSpace() ? RealInitialize(isLibrary) : (byte)0;
        if (hasStarted == 0)
        {
            _ = write(2, EarlyLibc.C(Message), Message.Length);
            _exit(1);
        }
        return hasStarted;
    }

    /// <summary>With less than this, the runtime may start and then crash.</summary>
    private static bool HasAddressSpace()
    {
        const ulong Least = 100_000_000;
        var softAndHard = stackalloc ulong[2];
        return getrlimit(ProcessLimits.OfAddressSpace, softAndHard) != 0 || softAndHard[0] >= Least;
    }

    [LibraryImport("libc"), SuppressGCTransition]
    private static partial int getrlimit(int resource, ulong* limits);

    [LibraryImport("libc", EntryPoint = "__real_RhInitialize"), SuppressGCTransition]
    private static partial byte RealInitialize(byte isLibrary);

    [LibraryImport("libc"), SuppressGCTransition]
    private static partial nint write(int descriptor, byte* bytes, nint count);

    [LibraryImport("libc"), SuppressGCTransition]
    private static partial void _exit(int code);
}
