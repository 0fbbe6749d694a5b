using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Host;

/// <summary>
/// A lock that the operating system releases when the process that holds it ends, even by a crash. The lock file is
/// never deleted: a waiting process could then lock the deleted file, while another process locks a new file at the
/// same path.
/// </summary>
public sealed class FileLock : IDisposable
{
    private const int ReadWrite = 2,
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
    public static FileLock Acquire(string path, Action? onWait = null, CancellationToken cancellation = default)
    {
        if (TryAcquire(path) is { } free)
            return free;
        DebugLog.Current?.Write($"wait for the lock {path}");
        onWait?.Invoke();
        while (true)
        {
            Thread.Sleep(Pause);
            cancellation.ThrowIfCancellationRequested();
            if (TryAcquire(path) is not { } held)
                continue;
            DebugLog.Current?.Write($"got the lock {path}");
            return held;
        }
    }

    public static FileLock? TryAcquire(string path)
    {
        Ownership.CreateFolder(Path.GetDirectoryName(path)!);
        var handle = OperatingSystem.IsWindows() ? OpenUnshared(path) : OpenAndLock(path);
        return handle is null ? null : new(handle);
    }

    public void Dispose()
    {
        // A child that has forked but not yet exec'd shares the descriptor, so closing alone might not release it.
        if (!OperatingSystem.IsWindows() && !handle.IsClosed)
            Libc.Lock((int)handle.DangerousGetHandle(), Unlock);
        handle.Dispose();
    }

    private static SafeFileHandle? OpenUnshared(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult == SharingViolation)
        {
            return null;
        }
    }

    // Calls flock directly. FileShare.None also locks, but an environment variable can turn that off in .NET, and it
    // reports no error on a file system that does not support locks.
    private static SafeFileHandle? OpenAndLock(string path)
    {
        var name = NativeText.Encode(path);
        if (!FileReader.Exists(path))
        {
            var created = Libc.Create(name, AnyoneMayWrite);
            if (created < 0)
                throw Libc.Failure($"cannot create {path}");
            Libc.Close(created);
            Ownership.HandOver(path);
        }
        var descriptor = Libc.Open(name, ReadWrite | Libc.CloseOnExec);
        if (descriptor < 0)
            throw Libc.Failure($"cannot open {path}");
        if (Libc.Lock(descriptor, ExclusiveWithoutWaiting) == 0)
            return new(descriptor, ownsHandle: true);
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
