using GoShim.Core.Files;
using GoShim.Core.Tracing;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Processes;

/// <summary>
/// A lock that the operating system releases when the process that holds it ends, even by a crash. The lock file is
/// never deleted: a waiting process could then lock the deleted file, while another process locks a new file at the
/// same path.
/// </summary>
public sealed class FileLock : IDisposable
{
    private const int ReadOnly = 0,
        ReadWrite = 2,
        ExclusiveWithoutWaiting = 2 | 4,
        Unlock = 8,
        AnyoneMayWrite = 0b110_110_110,
        SharingViolation = unchecked((int)0x80070020);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);
    private readonly SafeFileHandle handle;

    private FileLock(SafeFileHandle handle) => this.handle = handle;

    /// <param name="path">The lock file.</param>
    /// <param name="onWait">Called once, if another process holds the lock.</param>
    /// <param name="cancellation">Ends the wait.</param>
    public static FileLock Acquire(string path, Action? onWait = null, CancellationToken cancellation = default) =>
        Wait(path, () => TryAcquire(path), onWait, cancellation);

    /// <param name="activity">What the holder is doing, for the notice that is printed if this must wait.</param>
    public static FileLock Acquire(string path, IReporter reporter, string activity) =>
        Acquire(path, () => reporter.Notice($"waiting for another goshim that is {activity}"), Interruption.Token);

    /// <summary>
    /// Locks a folder against other goshims, whatever their home, and leaves no file in it. Windows cannot lock a
    /// folder, so there a file in the user's temporary folder stands for it.
    /// </summary>
    /// <returns>Null if the folder cannot be locked, as on NFS.</returns>
    public static FileLock? AcquireFolder(string folder, Action onWait, CancellationToken cancellation)
    {
        if (OperatingSystem.IsWindows())
            return Acquire(StandInFor(folder), onWait, cancellation);
        try
        {
            return Wait(folder, () => TryLock(folder, ReadOnly), onWait, cancellation);
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            DebugLog.Current?.Write($"cannot lock {folder}: {error.Message}");
            return null;
        }
    }

    public static FileLock? TryAcquire(string path)
    {
        Ownership.CreateFolder(Path.GetDirectoryName(path)!);
        return OperatingSystem.IsWindows() ? OpenUnshared(path) : CreateAndLock(path);
    }

    public void Dispose()
    {
        // A child that has forked but not yet exec'd shares the descriptor, so closing alone might not release it.
        if (!OperatingSystem.IsWindows() && !handle.IsClosed)
            Libc.Lock((int)handle.DangerousGetHandle(), Unlock);
        handle.Dispose();
    }

    private static FileLock Wait(
        string path,
        Func<FileLock?> tryAcquire,
        Action? onWait,
        CancellationToken cancellation
    )
    {
        if (tryAcquire() is { } free)
            return free;
        DebugLog.Current?.Write($"wait for the lock {path}");
        onWait?.Invoke();
        while (true)
        {
            Thread.Sleep(Pause);
            cancellation.ThrowIfCancellationRequested();
            if (tryAcquire() is not { } held)
                continue;
            DebugLog.Current?.Write($"got the lock {path}");
            return held;
        }
    }

    /// <summary>Two folders may share one file, which only makes one wait for the other.</summary>
    private static string StandInFor(string folder)
    {
        var realPath = FileReader.RealPath(folder) ?? folder;
        var hash = realPath.ToUpperInvariant().Aggregate(0u, (sum, letter) => unchecked(sum * 31 + letter));
        return Path.Join(Path.GetTempPath(), $"goshim-project-{hash:x8}.lock");
    }

    private static FileLock? OpenUnshared(string path)
    {
        try
        {
            return new(File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None));
        }
        catch (IOException error) when (error.HResult == SharingViolation)
        {
            return null;
        }
    }

    private static FileLock? CreateAndLock(string path)
    {
        if (!FileReader.Exists(path))
        {
            var created = Libc.Create(NativeText.Encode(path), AnyoneMayWrite);
            if (created < 0)
                throw Libc.Failure($"cannot create {path}");
            Libc.Close(created);
            Ownership.HandOver(path);
        }
        return TryLock(path, ReadWrite);
    }

    // Calls flock directly. FileShare.None also locks, but an environment variable can turn that off in .NET, and it
    // reports no error on a file system that does not support locks.
    private static FileLock? TryLock(string path, int access)
    {
        var descriptor = Libc.Open(NativeText.Encode(path), access | Libc.CloseOnExec);
        if (descriptor < 0)
            throw Libc.Failure($"cannot open {path}");
        if (Libc.Lock(descriptor, ExclusiveWithoutWaiting) == 0)
            return new(new SafeFileHandle(descriptor, ownsHandle: true));
        Exception? failure = Libc.LastError switch
        {
            var error when error == Libc.WouldBlock => null,
            var error when Mounts.MeansNoLocks(error) => Mounts.NoLocks(path),
            _ => Libc.Failure($"cannot lock {path}"),
        };
        Libc.Close(descriptor);
        return failure is null ? null : throw failure;
    }
}
