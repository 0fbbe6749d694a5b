using GoShim.Core.Processes;
using GoShim.Core.Store;

namespace GoShim.Core.Upkeep;

/// <summary>Decides whether a toolchain, tool or download has been unused for long enough to be removed.</summary>
public sealed class UnusedCutoff(TimeSpan unusedFor)
{
    private static readonly TimeSpan Day = TimeSpan.FromSeconds(UsageMark.PrecisionInSeconds);

    private List<RunningProgram> Running => field ??= RunningPrograms.All();

    public bool IsUnused(string folder, DateTimeOffset lastUse)
    {
        // A usage mark can be up to a day older than the last use. Add that day, unless the user's cutoff is under an
        // hour.
        var lag = unusedFor >= TimeSpan.FromHours(1) ? Day : TimeSpan.Zero;
        var isOld = DateTimeOffset.UtcNow - lastUse >= unusedFor + lag;
        return isOld && RunningPrograms.UserOf(folder, Running) is null;
    }

    /// <summary>An unfinished download is kept for a day at most.</summary>
    public bool IsAbandoned(FileInfo download)
    {
        var life = unusedFor < Day ? unusedFor : Day;
        return download.Exists && DateTime.UtcNow - download.LastWriteTimeUtc >= life;
    }
}
