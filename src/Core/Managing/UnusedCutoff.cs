using GoShim.Core.Host;
using GoShim.Core.Store;

namespace GoShim.Core.Managing;

/// <summary>Something that `gc` removes.</summary>
/// <param name="Kind">toolchain, tool or download.</param>
/// <param name="Name">What to call it.</param>
/// <param name="Size">In bytes.</param>
public sealed record Garbage(string Kind, string Name, long Size)
{
    /// <summary>Its size, less what it shares with toolchains that stay.</summary>
    public long Freed { get; init; } = Size;
}

/// <summary>Tells what has not been used for some time.</summary>
public sealed class UnusedCutoff(TimeSpan unusedFor)
{
    private static readonly TimeSpan Day = TimeSpan.FromSeconds(UsageMark.PrecisionInSeconds);

    private List<string> PathsInUse => field ??= RunningPrograms.PathsInUse();

    public bool IsUnused(string folder, DateTimeOffset lastUse)
    {
        // A mark can lag a day behind the last use. That day is allowed for, unless the user asked for next to no time.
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
