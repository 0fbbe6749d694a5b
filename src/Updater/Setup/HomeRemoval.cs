using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Updater.Updating;

namespace GoShim.Updater.Setup;

/// <summary>
/// Undoes the set-up. The home may be a folder that holds other things, so each file must be recognised as goshim's
/// before it goes.
/// </summary>
public sealed class HomeRemoval(Engine engine)
{
    private readonly Home home = engine.Home;

    /// <returns>The profiles that were restored, and what is left in the home.</returns>
    public (List<string> Restored, List<string> Kept) Run()
    {
        var restored = OperatingSystem.IsWindows()
            ? new WindowsUserPath(engine).Remove()
            : new ShellProfiles(engine).Remove();
        new Sweeper(home, engine.Store).Sweep();
        foreach (
            var release in engine
                .Store.Folders()
                .Where(release => File.Exists(engine.Store.HashesPath(release)))
                .ToList()
        )
        {
            using var held = engine.Store.Lock(release.Name);
            engine.Store.Remove(release);
        }

        var setup = new HomeSetup(engine);
        var programs = HomeSetup
            .LauncherNames.Concat(engine.State.All(StateTable.ToolLinks).Select(link => link.Key))
            .Append("goshim")
            .Select(setup.PathOf)
            .Where(path => Path.Exists(path) && (FileReader.RealPath(path) is null || ShimIdentity.IsShim(path)))
            .ToList();
        programs.ForEach(ShimLinks.Remove);

        Clear(home.Bin, name => name.StartsWith(InstalledProgram.SidecarPrefix, StringComparison.Ordinal));
        Clear(home.Toolchains, _ => false);
        Clear(home.Receipts, _ => false);
        Clear(home.Used, name => Release.FromName(name) is not null);
        Clear(home.Downloads, Sweeper.IsDownload);
        Clear(home.Cache, Home.IsCacheFile);
        Clear(home.TreeHeads, name => name.Split('+') is [_, { Length: 8 }]);
        Clear(home.Launches, name => IsHex(name.Split('.')[0], 2));
        Clear(home.Tools, name =>
            IsHex(name.Replace(".staging-", ""), 16)
            && (name[0] == '.' || File.Exists(Path.Join(home.Tools, name, ".entry")))
        );
        Clear(home.Wrapper, name => IsHex(name, 64));
        Clear(home.Locks, name =>
            name.EndsWith(".lock", StringComparison.Ordinal) && new FileInfo(Path.Join(home.Locks, name)).Length == 0
        );
        foreach (var path in new[] { home.StateFile, home.ConfigFile, home.GlobalToolsFile }.Where(WasCreatedByGoshim))
            File.Delete(path);
        Clear(home.Root, _ => false);
        return (restored, [.. FileReader.Names(home.Root).Order(StringComparer.Ordinal)]);
    }

    private static bool IsHex(string text, int length) => text.Length == length && text.All(char.IsAsciiHexDigitLower);

    private static bool WasCreatedByGoshim(string path) =>
        FileReader.Read(path, Limits.SmallFile).AsSpan().StartsWith("# goshim's "u8);

    private static void Clear(string folder, Func<string, bool> isOurs)
    {
        foreach (var name in FileReader.Names(folder).Where(isOurs))
            FileMoves.TryDelete(Path.Join(folder, name));
        if (new DirectoryInfo(folder) is { Exists: true, LinkTarget: null } && FileReader.Names(folder).Count == 0)
            FileMoves.Try(() => Directory.Delete(folder));
    }
}
