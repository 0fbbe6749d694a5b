using System.IO.Enumeration;
using Microsoft.Win32.SafeHandles;

namespace GoShim.Core.Files;

/// <summary>
/// Inspects and reads paths that may be anything: missing, a huge file, a folder, or a link to a pipe.
/// </summary>
public static class FileReader
{
    private const int LongestPath = 4096,
        Executable = 1,
        Writable = 2;

    public static bool Exists(string path) =>
        OperatingSystem.IsWindows() ? Path.Exists(path) : Libc.Access(NativeText.Encode(path), 0) == 0;

    /// <summary>
    /// Unlike <see cref="Exists"/>, this is false for a path in a folder that may not be entered. Unix only.
    /// </summary>
    internal static bool IsAbsent(string path) =>
        Libc.Access(NativeText.Encode(path), 0) != 0 && Libc.LastError is Libc.NoSuchFile or Libc.NotAFolder;

    public static bool IsExecutable(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || Libc.Access(NativeText.Encode(path), Executable) == 0);

    /// <summary>True for a file whose mode or attributes say that its owner does not want it changed.</summary>
    public static bool IsMarkedReadOnly(string path)
    {
        if (!File.Exists(path))
            return false;
        return OperatingSystem.IsWindows()
            ? File.GetAttributes(path).HasFlag(FileAttributes.ReadOnly)
            : !File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserWrite);
    }

    public static bool IsReadable(string path)
    {
        using var file = TryOpen(path);
        return file is not null;
    }

    /// <summary>False for another user's folder, and for one on a read-only file system.</summary>
    public static bool IsWritableFolder(string folder)
    {
        if (!OperatingSystem.IsWindows())
            return Libc.Access(NativeText.Encode(folder), Writable | Executable) == 0;
        // Opening the folder with write access is quick, and changes nothing. If that is refused, the only way to know
        // is to try to create a file.
        const FileOptions OpensFolders = (FileOptions)0x02000000;
        const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;
        if (
            FileMoves.Try(() =>
                File.OpenHandle(folder, FileMode.Open, FileAccess.Write, Shared, OpensFolders).Dispose()
            )
        )
            return true;
        var probe = Path.Join(folder, $".goshim-probe-{Environment.ProcessId}");
        return FileMoves.Try(() => File.Create(probe, 1, FileOptions.DeleteOnClose).Dispose());
    }

    /// <returns>Null if the path does not exist, or is a folder.</returns>
    public static byte[]? Read(string path, int limit)
    {
        try
        {
            return OperatingSystem.IsWindows() ? ReadOnWindows(path, limit) : ReadOnUnix(path, limit);
        }
        catch (Exception error) when (GoShimException.IsFileError(error))
        {
            throw new GoShimException(error.Message, "make it a regular file that you may read, or remove it", error);
        }
    }

    /// <summary>Opens a file to read, without keeping other processes from changing or deleting it.</summary>
    public static FileStream OpenShared(string path, int bufferSize = 0) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize);

    /// <summary>The first bytes of a file. Empty if the file cannot be read.</summary>
    public static byte[] Start(string path, int length)
    {
        using var file = TryOpen(path);
        var start = new byte[length];
        return file is null ? [] : start[..Math.Max(0, ReadAt(file, start, offset: 0))];
    }

    /// <summary>The path with its symbolic links resolved, or null if the target does not exist.</summary>
    public static unsafe string? RealPath(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            FileSystemInfo entry = Directory.Exists(path) ? new DirectoryInfo(path) : new FileInfo(path);
            if (!entry.Exists)
                return null;
            var target = entry.LinkTarget is null ? null : entry.ResolveLinkTarget(returnFinalTarget: true);
            return Path.TrimEndingDirectorySeparator((target ?? entry).FullName);
        }
        var buffer = stackalloc byte[LongestPath];
        return NativeText.Decode(Libc.RealPath(NativeText.Encode(path), buffer));
    }

    /// <returns>Null if the folder has been deleted.</returns>
    public static unsafe string? WorkingFolder()
    {
        if (OperatingSystem.IsWindows())
            return Environment.CurrentDirectory;
        var buffer = stackalloc byte[LongestPath];
        return NativeText.Decode(Libc.WorkingFolder(buffer, LongestPath));
    }

    /// <summary>
    /// Opens a file for reading. Meant for many small files, where .NET's own checks would double the number of system
    /// calls.
    /// </summary>
    /// <returns>Null if the file cannot be opened for reading.</returns>
    public static SafeFileHandle? TryOpen(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            var descriptor = Libc.Open(NativeText.Encode(path), Libc.CloseOnExec | Libc.NonBlocking);
            if (descriptor >= 0)
                return new(descriptor, ownsHandle: true);
            // Running out of descriptors says nothing about the file.
            return Libc.LastError == Libc.TooManyOpenFiles ? throw OutOfResourcesException.OfDescriptors() : null;
        }
        SafeFileHandle? file = null;
        FileMoves.Try(() =>
            file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
        );
        return file;
    }

    /// <returns>
    /// The number of bytes read: fewer than requested at the end of the file, and negative on a failure.
    /// </returns>
    public static int ReadAt(SafeFileHandle file, Span<byte> buffer, long offset) =>
        OperatingSystem.IsWindows()
            ? RandomAccess.Read(file, buffer, offset)
            : (int)Libc.ReadAt((int)file.DangerousGetHandle(), buffer, buffer.Length, (nint)offset);

    /// <summary>
    /// The names in a folder, in the order that the system lists them. Empty if the folder does not exist.
    /// </summary>
    public static List<string> Names(string folder)
    {
        if (!Directory.Exists(folder))
            return [];
        var hiddenToo = new EnumerationOptions { AttributesToSkip = 0 };
        return [.. new FileSystemEnumerable<string>(folder, (ref entry) => entry.FileName.ToString(), hiddenToo)];
    }

    private static byte[]? ReadOnWindows(string path, int limit)
    {
        if (!File.Exists(path))
            return null;
        using var file = OpenShared(path);
        if (file.Length > limit)
            throw TooLarge(path, limit);
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return bytes;
    }

    // A repository can make go.mod a link to a pipe or to the user's terminal. Neither can hang goshim: the open is
    // non-blocking, and pread fails on both.
    private static byte[]? ReadOnUnix(string path, int limit)
    {
        var descriptor = Libc.Open(NativeText.Encode(path), Libc.NonBlocking | Libc.CloseOnExec);
        if (descriptor < 0)
        {
            if (Libc.LastError is Libc.NoSuchFile or Libc.NotAFolder)
                return null;
            var failure = Libc.Failure($"cannot read {path}");
            return Exists(path) ? throw failure : null;
        }
        try
        {
            Span<byte> buffer = stackalloc byte[4096];
            for (var length = 0; length <= limit; )
            {
                if (length == buffer.Length)
                {
                    var larger = GC.AllocateUninitializedArray<byte>((int)Math.Min(length * 2L, limit + 1L));
                    buffer.CopyTo(larger);
                    buffer = larger;
                }
                var read = (int)Libc.ReadAt(descriptor, buffer[length..], buffer.Length - length, length);
                if (read < 0)
                    return Libc.LastError == Libc.IsAFolder ? null : throw Libc.Failure($"cannot read {path}");
                if (read == 0)
                    return buffer[..length].ToArray();
                length += read;
            }
            throw TooLarge(path, limit);
        }
        finally
        {
            Libc.Close(descriptor);
        }
    }

    private static GoShimException TooLarge(string path, int limit) =>
        new(
            $"{path} is larger than the limit of {Limits.Describe(limit)}",
            "check that it is the file you meant, and shorten or remove it"
        );
}
