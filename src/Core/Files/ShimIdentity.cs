namespace GoShim.Core.Files;

/// <summary>
/// Distinguishes a goshim executable, of any version and under any name, from a real program such as Go's own `go`.
/// </summary>
public static class ShimIdentity
{
    // Every goshim executable contains these bytes, because this literal is compiled into it. They must never change.
    private static ReadOnlySpan<byte> Marker => "\u0001this file is a goshim launcher\u0001"u8;

    /// <summary>The path of the running executable, with symbolic links resolved.</summary>
    public static string OwnPath =>
        Environment.ProcessPath is { } path
            ? FileReader.RealPath(path) ?? path
            : throw new GoShimException("cannot tell where the goshim program is", "check that /proc is mounted");

    /// <summary>
    /// True if the path is a link to a goshim executable or, on Windows, a copy in the same folder as goshim.exe. The
    /// file's content is not read.
    /// </summary>
    public static bool IsLinkToShim(string path)
    {
        var real = FileReader.RealPath(path) ?? path;
        return Path.GetFileNameWithoutExtension(real) == "goshim"
            || Paths.Same(real, Environment.ProcessPath)
            || (OperatingSystem.IsWindows() && IsCopyBesideShim(real));
    }

    public static bool IsShim(string path) => IsLinkToShim(path) || HoldsMarker(path);

    /// <summary>True if the file exists, and is neither a goshim executable nor a damaged link to one.</summary>
    public static bool IsOtherProgram(string path) => File.Exists(path) && !IsDamagedLink(path) && !IsShim(path);

    /// <summary>
    /// True for a link that leads nowhere, and for what a zip file makes of a link to goshim: a text file that holds
    /// the link's target, or a copy of goshim that cannot be run.
    /// </summary>
    public static bool IsDamagedLink(string path)
    {
        const int LongestTarget = 4096;
        if (new FileInfo(path).LinkTarget is not null)
            return FileReader.RealPath(path) is null;
        if (!File.Exists(path))
            return false;
        var start = NativeText.Decode(FileReader.Start(path, LongestTarget));
        var holdsTarget = !start.Contains('\n') && !start.Contains('\0') && Path.GetFileName(start) == "goshim";
        return holdsTarget || (!FileReader.IsExecutable(path) && HoldsMarker(path));
    }

    private static bool IsCopyBesideShim(string path)
    {
        var sibling = new FileInfo(Path.Join(Path.GetDirectoryName(path), "goshim.exe"));
        return sibling.Exists && File.Exists(path) && sibling.Length == new FileInfo(path).Length;
    }

    private static bool HoldsMarker(string path)
    {
        try
        {
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            var buffer = new byte[1 << 16];
            long offset = 0;
            while (true)
            {
                var read = RandomAccess.Read(file, buffer, offset);
                if (read <= Marker.Length)
                    return false;
                if (buffer.AsSpan(0, read).IndexOf(Marker) >= 0)
                    return true;
                offset += read - Marker.Length; // The marker may lie across two reads.
            }
        }
        catch (Exception error) when (GoShimException.IsFileError(error))
        {
            return false;
        }
    }
}
