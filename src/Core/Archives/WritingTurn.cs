namespace GoShim.Core.Archives;

/// <summary>
/// Lets one thread at a time create small files, on a Linux machine whose other processor is busy decompressing. A
/// second thread gains nothing there, and can lose much: when two take inodes from one new block at the same moment,
/// ext4 reads that block from the disk, and the read waits for the flush that is under way.
/// </summary>
internal sealed class WritingTurn(DedupSources dedupSources)
{
    private static readonly bool IsNeeded = OperatingSystem.IsLinux() && Environment.ProcessorCount <= 2;

    /// <summary>A longer turn means that each file waits, as on NFS, and then more threads do help.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(50);

    private readonly Lock gate = new();

    public void Take(Action write)
    {
        // A clone costs more than a write, and two threads make clones sooner than one.
        var isHeld = IsNeeded && !dedupSources.HasCloned && gate.TryEnter(LongestWait);
        try
        {
            write();
        }
        finally
        {
            if (isHeld)
                gate.Exit();
        }
    }
}
