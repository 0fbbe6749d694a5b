namespace GoShim.Core;

/// <summary>Limits on how much goshim reads from a file or a server that it does not control.</summary>
public static class Limits
{
    public const int SmallFile = 1 << 20;
    public const int ModuleFile = 16 << 20;
    public const int Listing = 32 << 20;
    public const long PackedArchive = 1L << 30;
    public const long UnpackedArchive = 4L << 30;
    public const int ArchiveEntries = 200_000;
    public const int Redirects = 10;

    /// <summary>
    /// The total size in bytes of the go.mod files that a workspace uses. goshim does not read the modules beyond this
    /// limit, and leaves them to the real `go`.
    /// </summary>
    public const int Workspace = 64 << 20;
    public const int WorkspaceModules = 20_000;

    /// <summary>The most characters that expanding ${name} references may add to one text, or to one task.</summary>
    public const int Expansion = 128 << 10;
    public const int PackagePath = 1024;
    public const int PlatformOverrides = 100;
    public const int ToolLines = 10_000;
    public const int EnvFiles = 16;

    public static string Describe(long limit) =>
        limit switch
        {
            >= 1 << 30 => $"{limit >> 30} GiB",
            >= 1 << 20 => $"{limit >> 20} MiB",
            >= 1 << 14 => $"{limit >> 10} KiB",
            _ => $"{limit} bytes",
        };
}
