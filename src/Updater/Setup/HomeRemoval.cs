using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Updater.Updating;

namespace GoShim.Updater.Setup;

/// <param name="Restored">The shell profiles that were restored to their earlier content.</param>
/// <param name="Kept">What is left in the home.</param>
public sealed record RemovalResult(IReadOnlyList<string> Restored, IReadOnlyList<string> Kept);

/// <summary>
/// Undoes the set-up. The home folder may also hold other files, so a file is deleted only if it is recognised as
/// goshim's.
/// </summary>
public sealed class HomeRemoval(Home home, IUserPath userPath, ShimNames names, ToolchainStore store, Sweeper sweeper)
{
    public RemovalResult Run()
    {
        var restored = userPath.Remove();
        RemoveToolchains();
        RemovePrograms();
        ClearFolders();
        string[] files = [home.StateFile, home.ConfigFile, home.GlobalToolsFile, home.GitIgnoreFile];
        foreach (var path in files.Where(WasCreatedByGoshim))
            File.Delete(path);
        RemoveIfEmpty(home.Root);
        return new(restored, [.. FileReader.Names(home.Root).Order(StringComparer.Ordinal)]);
    }

    private static bool IsHex(string text, int length) => text.Length == length && text.All(char.IsAsciiHexDigitLower);

    private static bool WasCreatedByGoshim(string path) =>
        FileReader.Read(path, Limits.SmallFile).AsSpan().StartsWith("# goshim's "u8);

    private static void Clear(string folder, Func<string, bool> isOurs)
    {
        foreach (var name in FileReader.Names(folder).Where(isOurs))
            FileMoves.TryDelete(Path.Join(folder, name));
        RemoveIfEmpty(folder);
    }

    private static void RemoveIfEmpty(string folder)
    {
        if (new DirectoryInfo(folder) is { Exists: true, LinkTarget: null } && FileReader.Names(folder).Count == 0)
            FileMoves.Try(() => Directory.Delete(folder));
    }

    private void RemoveToolchains()
    {
        sweeper.Sweep();
        var ours = store
            .Folders()
            .Where(release => !store.IsInBase(release) && File.Exists(store.HashesPath(release)))
            .ToList();
        foreach (var release in ours)
        {
            using var held = store.Lock(release.Name);
            store.Remove(release);
        }
    }

    private void RemovePrograms()
    {
        names.Releases.RemoveAll();
        // Identify all the links before deleting any, and delete goshim itself last. On Windows, the links are
        // recognised by comparing their size with goshim's.
        var paths = names.Links.Append(names.Program);
        var ours = paths
            .Where(path => Path.Exists(path) && (FileReader.RealPath(path) is null || ShimIdentity.IsShim(path)))
            .ToList();
        ours.ForEach(ShimLinks.Remove);
    }

    private void ClearFolders()
    {
        Clear(home.Bin, name => name.StartsWith(InstalledProgram.SidecarPrefix, StringComparison.Ordinal));
        RemoveIfEmpty(home.Toolchains);
        RemoveIfEmpty(home.Receipts);
        Clear(home.Used, name => GoRelease.FromName(name) is not null);
        Clear(home.Downloads, Sweeper.IsDownload);
        Clear(home.Cache, Home.IsCacheFile);
        Clear(home.TreeHeads, name => name.Split('+') is [_, { Length: 8 }]);
        Clear(home.Launches, name => IsHex(name.Split('.')[0], 2));
        Clear(home.Tools, IsBuiltTool);
        Clear(home.Builds, name => name == ".staging" || SourceBuild.In(Path.Join(home.Builds, name)) is not null);
        Clear(home.Wrapper, name => IsHex(name, 64));
        Clear(home.Locks, IsLockFile);
    }

    private bool IsBuiltTool(string name)
    {
        var isUnfinished = name.StartsWith('.');
        var hasEntry = File.Exists(Path.Join(home.Tools, name, ".entry"));
        return IsHex(name.Replace(".staging-", ""), 16) && (isUnfinished || hasEntry);
    }

    private bool IsLockFile(string name) =>
        name.EndsWith(".lock", StringComparison.Ordinal) && new FileInfo(Path.Join(home.Locks, name)).Length == 0;
}
