using System.Runtime.InteropServices;

namespace GoShim.Core.Files;

/// <summary>
/// Manages the other names of the goshim executable, such as `go`. On Unix they are symbolic links. On Windows, where
/// symbolic links need a privilege, they are hard links or copies.
/// </summary>
public static partial class ShimLinks
{
    private const string Aside = ".goshim-old-";

    /// <summary>Creates or replaces the link by a rename. Does nothing if the link is already correct.</summary>
    /// <returns>True if it changed anything.</returns>
    public static bool Point(string link, string program)
    {
        var folder = Path.GetDirectoryName(link)!;
        var target = Paths.Same(Path.GetDirectoryName(program), folder) ? Path.GetFileName(program) : program;
        if (OperatingSystem.IsWindows() ? HaveSameContent(link, program) : new FileInfo(link).LinkTarget == target)
            return false;
        Ownership.CreateFolder(folder);
        var staged = Path.Join(folder, $".goshim-link-{Environment.ProcessId}-{Environment.CurrentManagedThreadId}");
        File.Delete(staged);
        if (!OperatingSystem.IsWindows())
            CreateSymbolic(staged, target);
        else if (CreateHardLinkW(staged, program, 0) == 0)
            File.Copy(program, staged);
        Replace(staged, link);
        return true;
    }

    /// <summary>
    /// Throws an error that names the cause if the file system has no symbolic links, as exFAT has none.
    /// </summary>
    public static void CreateSymbolic(string link, string target)
    {
        if (Libc.SymbolicLink(NativeText.Encode(target), NativeText.Encode(link)) == 0)
            return;
        throw Mounts.MeansNoLinks(Libc.LastError) ? Mounts.NoLinks(link) : Libc.Failure($"cannot create {link}");
    }

    /// <summary>Renames a file over a program that may be running.</summary>
    public static void Replace(string staged, string program)
    {
        var aside = OperatingSystem.IsWindows() && File.Exists(program) ? MoveAside(program) : null;
        try
        {
            FileMoves.Retrying(() => File.Move(staged, program, overwrite: true));
        }
        catch when (aside is not null)
        {
            File.Move(aside, program);
            throw;
        }
        if (!OperatingSystem.IsWindows())
            return;
        // Delete the old executables that were moved aside. Deletion fails for any that is still running.
        var folder = Path.GetDirectoryName(program)!;
        foreach (var name in FileReader.Names(folder).Where(name => name.StartsWith(Aside, StringComparison.Ordinal)))
            FileMoves.TryDelete(Path.Join(folder, name));
    }

    /// <summary>Deletes a program that may be running.</summary>
    public static void Remove(string program)
    {
        if (!OperatingSystem.IsWindows())
            File.Delete(program);
        else if (!FileMoves.TryDelete(program))
            File.Move(program, Path.Join(Path.GetTempPath(), $"{Aside}{Random.Shared.Next():x8}"));
    }

    public static bool HaveSameContent(string left, string right) =>
        File.Exists(left)
        && new FileInfo(left).Length == new FileInfo(right).Length
        && File.ReadAllBytes(left).AsSpan().SequenceEqual(File.ReadAllBytes(right));

    /// <summary>Windows will not overwrite a running program, but lets it be renamed.</summary>
    private static string MoveAside(string program)
    {
        var aside = Path.Join(Path.GetDirectoryName(program), $"{Aside}{Random.Shared.Next():x8}");
        FileMoves.Retrying(() => File.Move(program, aside));
        return aside;
    }

    [LibraryImport("kernel32.dll", StringMarshalling = StringMarshalling.Utf16)]
    private static partial int CreateHardLinkW(string link, string existing, nint attributes);
}
