using System.Runtime.ExceptionServices;
using System.Runtime.Versioning;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Archives;

/// <summary>
/// Brings a new tree of files to permanent storage. A small tree is flushed file by file, and so is any tree on macOS
/// and Windows. On Linux a large tree is flushed with its whole file system, which takes a fraction of the time, and
/// that starts while the tree is still being written. docs/performance.md compares the two ways.
/// </summary>
/// <param name="root">An empty folder.</param>
public sealed class TreeFlusher(string root) : IDisposable
{
    private const int MostEntriesOfSmallTree = 500;
    private const int FlushesAtOnce = 8;
    private const long BytesBetweenFlushes = 16 << 20;

    /// <summary>What a write costs the disk besides its bytes: a part-filled block, and an inode.</summary>
    private const int OverheadOfWrite = 8 << 10;

    /// <summary>Opened before any file is written, because Linux reports only the failed writes since then.</summary>
    private readonly SafeFileHandle? folder = OperatingSystem.IsLinux() ? FileReader.TryOpen(root) : null;
    private readonly Lock gate = new();
    private long unflushedBytes;
    private Thread? background;
    private ExceptionDispatchInfo? failure;

    /// <summary>Starts to flush in the background, if enough has been written. Any thread may call this.</summary>
    public void NoteWritten(int bytes)
    {
        if (!OperatingSystem.IsLinux() || folder is null)
            return;
        lock (gate)
        {
            unflushedBytes += bytes + OverheadOfWrite;
            if (unflushedBytes < BytesBetweenFlushes || background is { IsAlive: true })
                return;
            unflushedBytes = 0;
            background = new(FlushInBackground) { IsBackground = true };
            background.Start();
        }
    }

    /// <summary>Waits until the tree, which is the root or a folder within it, is in permanent storage.</summary>
    public void Flush(string tree)
    {
        var entries = FileTree.Entries(tree).Where(entry => !entry.IsLink);
        if (OperatingSystem.IsLinux() && folder is not null && entries.Skip(MostEntriesOfSmallTree).Any())
            Disk.FlushFileSystem(folder, root);
        else
            ParallelRunner.ForEach(entries, FlushesAtOnce, entry => Disk.SendToDrive(entry.Path));
        background?.Join();
        failure?.Throw();

        // These also empty the drive's cache. Windows documents that only for a file.
        Disk.Flush(tree);
        if (OperatingSystem.IsWindows() && entries.FirstOrDefault(entry => !entry.IsFolder) is { } file)
            Disk.Flush(file.Path);
    }

    public void Dispose()
    {
        background?.Join();
        folder?.Dispose();
    }

    [SupportedOSPlatform("linux")]
    private void FlushInBackground()
    {
        try
        {
            Disk.FlushFileSystem(folder!, root);
        }
        catch (IOException error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }
    }
}
