using System.Collections.Concurrent;
using GoShim.Core.Files;
using GoShim.Core.Processes;

namespace GoShim.Core.Store;

/// <summary>
/// Replaces files of an installed toolchain with others that have the same content. All the new files are flushed
/// before any is renamed into place, so the toolchain is whole at every moment, and after a power cut.
/// </summary>
internal sealed class FileReplacements(StagingFolder staging)
{
    private readonly ConcurrentQueue<Replacement> prepared = [];
    private int count;

    /// <param name="Before">The old file's status before the new one was made.</param>
    private sealed record Replacement(string Path, string NewFile, FileStatus Before);

    /// <summary>Any thread may call this.</summary>
    /// <param name="tryCreate">Creates the new file at the path that it is given, or returns false.</param>
    public void Prepare(string path, Func<string, bool> tryCreate)
    {
        Interruption.ThrowIfReceived();
        var newFile = Path.Join(staging.Root, $"{Interlocked.Increment(ref count)}");
        if (FileStatus.Of(path) is not { IsRegular: true } before || !tryCreate(newFile))
            return;
        Ownership.HandOver(newFile);
        prepared.Enqueue(new(path, newFile, before));
    }

    /// <summary>Leaves alone a file that someone has changed meanwhile.</summary>
    /// <returns>The total size of the files that were replaced.</returns>
    public long Apply()
    {
        if (prepared.IsEmpty)
            return 0;
        staging.Flusher.Flush(staging.Root);
        long size = 0;
        foreach (var (path, newFile, before) in prepared)
        {
            if (FileStatus.Of(path) != before)
                continue;
            FileMoves.Retrying(() => File.Move(newFile, path, overwrite: true));
            size += before.Size;
        }
        return size;
    }
}
