using System.Runtime.InteropServices;

namespace GoShim.Core.Processes;

/// <summary>
/// Works within the limits that `ulimit` or a container sets. Where .NET would crash on reaching one, goshim checks
/// first.
/// </summary>
public static unsafe partial class ProcessLimits
{
    /// <summary>RLIMIT_AS, on Linux.</summary>
    public const int OfAddressSpace = 9;

    /// <summary>RLIMIT_NOFILE, on Linux.</summary>
    private const int OfDescriptors = 7;

    /// <summary>
    /// With fewer addresses, the garbage collector's share is so small that it can crash during an install.
    /// </summary>
    private const ulong LeastForDownloads = 500_000_000;

    /// <summary>A Go program reserves about 750 MB of addresses as it starts.</summary>
    private const ulong LeastForGo = 800_000_000;

    /// <summary>No command of goshim opens this many files at once, on a small machine.</summary>
    private const ulong PlentyOfDescriptors = 64;

    public static bool AreTooLowForGo => AddressSpace < LeastForGo;

    /// <summary>
    /// The loader and parts of .NET do not say why they failed. With so few descriptors allowed, that is the reason.
    /// </summary>
    internal static bool AllowFewDescriptors => SoftLimit(OfDescriptors) < PlentyOfDescriptors;

    /// <summary>The limit that `ulimit -v` sets, in bytes. Only Linux enforces one.</summary>
    private static ulong AddressSpace => SoftLimit(OfAddressSpace);

    /// <summary>A library such as libm is loaded on first use, which takes a descriptor and some addresses.</summary>
    /// <returns>Null unless the error is a failed load, and a limit explains it.</returns>
    public static OutOfResourcesException? BehindFailedLoad(Exception error)
    {
        if (error.GetBaseException() is not DllNotFoundException)
            return null;
        if (AllowFewDescriptors)
            return OutOfResourcesException.OfDescriptors(error);
        return AddressSpace == ulong.MaxValue ? null : OutOfResourcesException.OfMemoryOrThreads(error);
    }

    /// <summary>
    /// glibc reserves 64 MB of addresses for each thread that calls malloc, which soon uses up a `ulimit -v`. This
    /// makes later threads share the two arenas that the runtime's threads have. Other C libraries have no such
    /// setting.
    /// </summary>
    public static void ShareMallocArenas()
    {
        const int MostArenas = -8; // M_ARENA_MAX
        if (!OperatingSystem.IsLinux())
            return;
        if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "mallopt", out var mallopt))
            _ = ((delegate* unmanaged<int, int, int>)mallopt)(MostArenas, 2);
    }

    /// <summary>
    /// Call this before the first use of .NET's thread pool, which aborts the process if it cannot start the thread
    /// that supervises it.
    /// </summary>
    public static void StartThreadPool()
    {
        if (AddressSpace < LeastForDownloads)
            throw OutOfResourcesException.OfMemoryOrThreads();
        if (ThreadPool.ThreadCount > 0)
            return;
        RequireRoomForThreads(4);
        Task.Run(() => { }).Wait();
    }

    /// <summary>Throws an <see cref="OutOfMemoryException"/>, as .NET does, unless that many can run at once.</summary>
    private static void RequireRoomForThreads(int count)
    {
        if (count == 0)
            return;
        using var release = new ManualResetEventSlim();
        var thread = new Thread(release.Wait) { IsBackground = true };
        thread.Start();
        try
        {
            RequireRoomForThreads(count - 1);
        }
        finally
        {
            release.Set();
            thread.Join();
        }
    }

    /// <returns>The largest value if there is no limit, or the system is not Linux.</returns>
    private static ulong SoftLimit(int resource)
    {
        var softAndHard = stackalloc ulong[2];
        var isKnown = OperatingSystem.IsLinux() && getrlimit(resource, softAndHard) == 0;
        return isKnown ? softAndHard[0] : ulong.MaxValue;
    }

    [LibraryImport("libc")]
    private static partial int getrlimit(int resource, ulong* limits);
}
