using GoShim.Core.Configuration;

namespace GoShim.Core.Sources;

/// <summary>The check that an install has room, which comes before its download.</summary>
internal static class DiskSpace
{
    /// <summary>Space for the archive itself, plus four times its size for the unpacked files.</summary>
    public static long NeededFor(long archiveSize) => 5 * archiveSize;

    /// <param name="label">What is being installed.</param>
    public static void Require(long needed, string label, Home home)
    {
        var folder = Directory.Exists(home.Toolchains) ? home.Toolchains : home.Downloads;
        if (FreeIn(folder) is not { } free || free >= needed)
            return;
        throw new GoShimException(
            $"there is not enough space for {label}: it needs about {Wording.Size(needed)}, "
                + $"and {folder} has {Wording.Size(free)} free",
            "free some (`goshim gc` removes unused toolchains), or set GOSHIM_HOME to a larger disk"
        );
    }

    private static long? FreeIn(string folder)
    {
        try
        {
            return new DriveInfo(folder) is { TotalSize: > 0 } drive ? drive.AvailableFreeSpace : null;
        }
        catch (Exception error) when (error is ArgumentException || GoShimException.IsFileError(error))
        {
            return null; // A network share does not report its free space.
        }
    }
}
