namespace GoShim.Core.Files;

/// <summary>Writes a file so that a reader, or a crash, finds the old content or the new and never a mix.</summary>
public static class AtomicFile
{
    public const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    public const UnixFileMode Plain = Private | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    public const UnixFileMode Executable =
        Plain | UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    public static void WriteText(string path, string text, UnixFileMode? mode = null) =>
        Write(path, Encoding.UTF8.GetBytes(text), mode);

    /// <summary>
    /// Resolves a symbolic link to its final target, so that writing one of the user's own files leaves the user's link
    /// in place.
    /// </summary>
    public static string Followed(string path)
    {
        if (new FileInfo(path).LinkTarget is null)
            return path;
        return FileReader.RealPath(path) ?? File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
    }

    /// <param name="path">
    /// The file to write. A symbolic link is refused, because a link in a cloned repository could point to any of the
    /// user's files.
    /// </param>
    /// <param name="content">The new content.</param>
    /// <param name="mode">The mode of a new file. An existing file keeps its mode.</param>
    /// <param name="durable">
    /// False skips the flush to disk. Use it for a cache, which need not survive a power failure.
    /// </param>
    public static void Write(string path, ReadOnlySpan<byte> content, UnixFileMode? mode = null, bool durable = true)
    {
        RequireNoLink(path);
        Ownership.CreateFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var pending = new PendingFile(path);
        pending.Fill(content, mode, durable);
        pending.Publish();
        if (durable)
            Disk.FlushNameOf(path);
    }

    public static void RequireNoLink(string path)
    {
        if (new FileInfo(NativeText.RequireUnicode(path)).LinkTarget is { } target)
            throw new GoShimException(
                $"{path} is a link to {target}, and goshim does not write through it",
                "remove the link, or run this where the real file is"
            );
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
