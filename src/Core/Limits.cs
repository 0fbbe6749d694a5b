namespace GoShim.Core;

/// <summary>The most that goshim reads from a file or a server that it does not control.</summary>
public static class Limits
{
    public const int SmallFile = 1 << 20;
    public const int ModuleFile = 16 << 20;
    public const int ReleaseIndex = 32 << 20;
    public const long PackedArchive = 1L << 30;
    public const long UnpackedArchive = 4L << 30;
    public const int ArchiveEntries = 200_000;
    public const int Redirects = 10;

    public static string Describe(long limit) =>
        limit switch
        {
            >= 1 << 30 => $"{limit >> 30} GiB",
            >= 1 << 20 => $"{limit >> 20} MiB",
            _ => $"{limit} bytes",
        };
}
