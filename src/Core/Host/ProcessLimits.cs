using System.Runtime.InteropServices;

namespace GoShim.Core.Host;

/// <summary>
/// Works within the limits that `ulimit` or a container sets. Where .NET would crash on reaching one, goshim checks
/// first.
/// </summary>
public static unsafe partial class ProcessLimits
{
    /// <summary>RLIMIT_AS, on Linux.</summary>
    public const int OfAddressSpace = 9;

    /// <summary>
    /// With fewer addresses, the garbage collector's share is so small that it can crash during an install.
    /// </summary>
    private const ulong LeastForDownloads = 500_000_000;

    /// <summary>A Go program reserves about 750 MB of addresses as it starts.</summary>
    private const ulong LeastForGo = 800_000_000;

    public static bool AreTooLowForGo => AddressSpace < LeastForGo;

    /// <summary>The limit that `ulimit -v` sets, in bytes. Only Linux enforces one.</summary>
    private static ulong AddressSpace
    {
        get
        {
            var softAndHard = stackalloc ulong[2];
            var isKnown = OperatingSystem.IsLinux() && getrlimit(OfAddressSpace, softAndHard) == 0;
            return isKnown ? softAndHard[0] : ulong.MaxValue;
        }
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

    [LibraryImport("libc")]
    private static partial int getrlimit(int resource, ulong* limits);
}
