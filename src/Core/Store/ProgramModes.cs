using GoShim.Core.Archives;
using GoShim.Core.Configuration;
using GoShim.Core.Files;

namespace GoShim.Core.Store;

/// <summary>Makes toolchains executable again in a home that has lost its modes, as one from a zip may.</summary>
public sealed class ProgramModes(Home home, OwnFiles ownFiles)
{
    private const int ReadBits = 0b100_100_100;

    /// <returns>The folders that it changed.</returns>
    public List<string> Restore()
    {
        List<string> changed = [];
        if (OperatingSystem.IsWindows())
            return changed;
        var roots = ownFiles.TreesIn(home.Toolchains).Concat(ownFiles.TreesIn(home.Builds));
        foreach (var root in roots.Where(Directory.Exists))
        {
            var lacking = FileTree
                .FileNames(root)
                .Where(name => EntryName.IsExecutable(name) && LacksMode(Path.Join(root, name)))
                .ToList();
            // A whole toolchain may have scripts that are not executable, but no such programs.
            if (!lacking.Exists(EntryName.IsProgram))
                continue;
            foreach (var path in lacking.Select(name => Path.Join(root, name)))
                File.SetUnixFileMode(path, ExecutableByItsReaders(File.GetUnixFileMode(path)));
            changed.Add(root);
        }
        return changed;
    }

    private static bool LacksMode(string path) =>
        FileStatus.Of(path) is { IsRegular: true } status
        && !((UnixFileMode)status.Permissions).HasFlag(UnixFileMode.UserExecute);

    private static UnixFileMode ExecutableByItsReaders(UnixFileMode mode) =>
        mode | (UnixFileMode)(((int)mode & ReadBits) >> 2);
}
