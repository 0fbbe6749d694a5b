namespace GoShim.Core.Host;

/// <summary>Writes a file so that a reader, or a crash, finds the old content or the new and never a mix.</summary>
public static class AtomicFile
{
    public const string TemporarySuffix = ".tmp";
    public const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    public const UnixFileMode Plain = Private | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    public const UnixFileMode Executable =
        Plain | UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    public static void WriteText(string path, string text, UnixFileMode? mode = null) =>
        Write(path, Encoding.UTF8.GetBytes(text), mode);

    /// <summary>
    /// Where a file of the user's own really is, so that writing it leaves their symbolic link in place.
    /// </summary>
    public static string Followed(string path)
    {
        if (new FileInfo(path).LinkTarget is null)
            return path;
        return FileReader.RealPath(path) ?? File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
    }

    /// <param name="path">
    /// Never a symbolic link: one in a cloned repository could lead to any file of the user's.
    /// </param>
    /// <param name="content">The new content.</param>
    /// <param name="mode">For a new file. One that exists keeps its mode.</param>
    /// <param name="durable">False for a cache, which need not outlive a power cut.</param>
    public static void Write(string path, ReadOnlySpan<byte> content, UnixFileMode? mode = null, bool durable = true)
    {
        if (new FileInfo(NativeText.RequireUnicode(path)).LinkTarget is { } target)
            throw new GoShimException(
                $"{path} is a link to {target}, and goshim does not write through it",
                "remove the link, or run this where the real file is"
            );
        Ownership.CreateFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var temporary = $"{path}.{Random.Shared.Next():x8}{TemporarySuffix}";
        try
        {
            using (var file = CreateNew(temporary, mode))
            {
                Ownership.HandOver(temporary);
                if (!OperatingSystem.IsWindows() && File.Exists(path))
                    File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(path));
                file.Write(content);
                file.Flush(durable);
            }
            MoveOver(temporary, path);
        }
        catch
        {
            FileMoves.TryDelete(temporary);
            throw;
        }
    }

    private static void MoveOver(string temporary, string path)
    {
        try
        {
            FileMoves.Retrying(() => File.Move(temporary, path, overwrite: true));
        }
        catch (IOException error) when (error.HResult == Libc.Busy)
        {
            throw new GoShimException(
                $"{path} is mounted on its own, so it cannot be replaced in one step",
                "mount the folder around it instead, or run this outside the container"
            );
        }
    }

    public static FileStream CreateNew(string path, UnixFileMode? mode)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = mode;
        return new(path, options);
    }
}
