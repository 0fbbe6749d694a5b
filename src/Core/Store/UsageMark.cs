using GoShim.Core.Files;

namespace GoShim.Core.Store;

/// <summary>An empty file whose modification time says, to within a day, when something was last used.</summary>
public sealed record UsageMark(string Path)
{
    public const long PrecisionInSeconds = 24 * 60 * 60;

    public DateTimeOffset? LastUse => File.GetLastWriteTimeUtc(Path) is { Year: > 1601 } time ? time : null;

    /// <summary>Writes at most once a day. In a read-only home it does nothing.</summary>
    public void Touch()
    {
        if (LastUse is { } last && Math.Abs((DateTimeOffset.UtcNow - last).TotalSeconds) < PrecisionInSeconds)
            return;
        FileMoves.Try(() =>
        {
            Ownership.CreateFolder(System.IO.Path.GetDirectoryName(Path)!);
            File.OpenHandle(Path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite).Dispose();
            Ownership.HandOver(Path);
        });
    }
}
