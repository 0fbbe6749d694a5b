using System.Runtime.InteropServices;

namespace GoShim.Core.Files;

/// <summary>
/// The new content of a file, prepared in the same folder before it replaces the file. On Linux, durable content is
/// written to an unnamed file (O_TMPFILE) that gets a name only just before the rename, so that a killed process leaves
/// no temporary file.
/// </summary>
public sealed class PendingFile(string path) : IDisposable
{
    private const int WriteOnly = 1,
        Nameless = 0x400000,
        WorkingFolder = -100,
        FollowLinks = 0x400,
        AnyoneMayWrite = 0b110_110_110;
    private const string Descriptors = "/proc/self/fd";
    private FileStream? nameless;
    private FileStream? named;
    private bool isPublished;

    /// <summary>The temporary path that the content has before it is renamed to the final path.</summary>
    public string Temporary { get; } = $"{path}.{Random.Shared.Next():x8}.tmp";

    /// <summary>O_DIRECTORY, which is part of O_TMPFILE and differs by processor.</summary>
    private static int OnlyFolder =>
        RuntimeInformation.ProcessArchitecture is Architecture.Arm64 or Architecture.Arm ? 0x4000 : 0x10000;

    /// <returns>The name that a temporary file was to get; null if the name is not that of a temporary file.</returns>
    public static string? FinalNameOf(string name)
    {
        if (name.Split('.') is not [_, .., { Length: 8 } number, "tmp"] || !number.All(char.IsAsciiHexDigitLower))
            return null;
        return name[..^$".{number}.tmp".Length];
    }

    /// <param name="mode">The mode of a new file. An existing file keeps its mode.</param>
    /// <param name="durable">
    /// False skips the flush to disk. Use it for a cache, which need not survive a power failure.
    /// </param>
    public void Fill(ReadOnlySpan<byte> content, UnixFileMode? mode, bool durable)
    {
        Create(mode, durable).Write(content);
        EndWriting(durable);
    }

    /// <summary>Writes content that is too large to hold in memory, and flushes it to disk.</summary>
    public void Fill(Stream content, UnixFileMode? mode)
    {
        content.CopyTo(Create(mode, durable: true));
        EndWriting(durable: true);
    }

    public void Publish()
    {
        if (nameless is not null)
            GiveName(nameless);
        try
        {
            FileMoves.Retrying(() => File.Move(Temporary, path, overwrite: true));
            isPublished = true;
        }
        catch (IOException error) when (error.HResult == Libc.Busy)
        {
            throw new GoShimException(
                $"{path} is mounted on its own, so it cannot be replaced in one step",
                "mount the folder around it instead, or run this outside the container"
            );
        }
    }

    public void Dispose()
    {
        nameless?.Dispose();
        named?.Dispose();
        if (!isPublished)
            FileMoves.TryDelete(Temporary);
    }

    private FileStream Create(UnixFileMode? mode, bool durable)
    {
        nameless = durable ? TryCreateNameless(mode) : null;
        named = nameless is null ? CreateNamed(mode) : null;
        var file = named ?? nameless!;
        KeepExistingMode(file);
        return file;
    }

    private void EndWriting(bool durable)
    {
        (named ?? nameless!).Flush(durable);
        named?.Dispose();
    }

    private FileStream CreateNamed(UnixFileMode? mode)
    {
        var file = AtomicFile.CreateNew(Temporary, mode);
        Ownership.HandOver(Temporary);
        return file;
    }

    private void KeepExistingMode(FileStream file)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(path))
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(path));
    }

    /// <returns>Null if the operating system or the file system does not support unnamed files.</returns>
    private FileStream? TryCreateNameless(UnixFileMode? mode)
    {
        if (!OperatingSystem.IsLinux() || !Directory.Exists(Descriptors))
            return null;
        var folder = NativeText.Encode(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var descriptor = Libc.Open(
            folder,
            Nameless | OnlyFolder | WriteOnly | Libc.CloseOnExec,
            (int?)mode ?? AnyoneMayWrite
        );
        return descriptor < 0 ? null : new(new(descriptor, ownsHandle: true), FileAccess.Write, bufferSize: 0);
    }

    private void GiveName(FileStream file)
    {
        var source = NativeText.Encode($"{Descriptors}/{file.SafeFileHandle.DangerousGetHandle()}");
        if (Libc.Link(WorkingFolder, source, WorkingFolder, NativeText.Encode(Temporary), FollowLinks) != 0)
            throw Libc.Failure($"cannot write {path}");
        // A program cannot be started while it is open for writing.
        file.Dispose();
        Ownership.HandOver(Temporary);
    }
}
