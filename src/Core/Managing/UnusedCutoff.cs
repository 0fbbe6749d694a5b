using GoShim.Core.Host;
using GoShim.Core.Store;

namespace GoShim.Core.Managing;

/// <summary>Something that `gc` removes.</summary>
/// <param name="Kind">toolchain, tool or download.</param>
/// <param name="Name">The name to show to the user.</param>
/// <param name="Size">In bytes.</param>
public sealed record Garbage(string Kind, string Name, long Size)
{
    /// <summary>The size, minus the files that it shares with toolchains that are kept.</summary>
    public long Freed { get; init; } = Size;
}

/// <summary>Decides whether a toolchain, tool or download has been unused for long enough to be removed.</summary>
public sealed class UnusedCutoff(TimeSpan unusedFor)
{
    private static readonly TimeSpan Day = TimeSpan.FromSeconds(UsageMark.PrecisionInSeconds);

    private List<string> PathsInUse => field ??= RunningPrograms.PathsInUse();

    public bool IsUnused(string folder, DateTimeOffset lastUse)
    {
        // A usage mark can be up to a day older than the last use. Add that day, unless the user's cutoff is under an
        // hour.
        var lag = unusedFor >= TimeSpan.FromHours(1) ? Day : TimeSpan.Zero;
        var isOld = DateTimeOffset.UtcNow - lastUse >= unusedFor + lag;
        return isOld && !RunningPrograms.AnyWithin(PathsInUse, folder);
    }

    /// <summary>An unfinished download is kept for a day at most.</summary>
    public bool IsAbandoned(FileInfo download)
    {
        var life = unusedFor < Day ? unusedFor : Day;
        return download.Exists && DateTime.UtcNow - download.LastWriteTimeUtc >= life;
    }
}
