using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>
/// Keeps a command in the bin folder for each installed release, such as go1.22.12. Users can run these commands, and a
/// real `go` that switches toolchains looks for them on PATH before it downloads. They are optional: goshim still works
/// if they cannot be created.
/// </summary>
public sealed class GoReleaseCommands(Home home, TrackedEnvironment environment)
{
    /// <summary>
    /// A marker file. Its modification time is the time that the toolchains folder had when the commands were last
    /// synced.
    /// </summary>
    private string Mark => Path.Join(home.Bin, ".goshim-commands");

    /// <summary>If the commands are up to date, this only reads two modification times.</summary>
    public void SyncIfStale()
    {
        if (File.GetLastWriteTimeUtc(Mark) != Directory.GetLastWriteTimeUtc(home.Toolchains))
            Sync();
    }

    public void Sync()
    {
        if (Directory.Exists(home.Toolchains))
            FileMoves.Try(SyncNow);
    }

    /// <summary>The paths of the commands that exist.</summary>
    public List<string> All() => WithCommands().ConvertAll(release => home.Program(release.Name));

    /// <summary>
    /// Call this after the goshim executable is replaced. On Windows, the links to goshim in the cache are copies,
    /// which would still be the old program.
    /// </summary>
    public void ForgetCopies()
    {
        if (!OperatingSystem.IsWindows() || !Directory.Exists(home.Cache))
            return;
        foreach (
            var copy in Directory.GetFiles(home.Cache, "*.exe", SearchOption.AllDirectories).Where(ShimIdentity.IsShim)
        )
            FileMoves.Try(() => ShimLinks.Remove(copy));
    }

    /// <summary>
    /// Returns a folder that holds a link to goshim with this name. With the folder on PATH, a real `go` finds goshim
    /// under the name of a release that is not installed.
    /// </summary>
    /// <returns>Null if the link cannot be created.</returns>
    public string? FolderWithCommand(string name)
    {
        var folder = Path.Join(home.Cache, Home.SwitchFolder, name);
        var link = Path.Join(folder, name + Platform.Current.ExecutableSuffix);
        if (environment.Exists(link) && FileReader.IsExecutable(link))
            return folder;
        environment.DisableLaunchCache();
        return FileMoves.Try(() => ShimLinks.Point(link, home.Launcher)) ? folder : null;
    }

    /// <summary>
    /// The file URL of a local module proxy that has only a toolchain list, which contains only this release.
    /// </summary>
    /// <returns>Null if the list cannot be written.</returns>
    public string? ProxyListing(GoRelease release)
    {
        var folder = Path.Join(home.Cache, Home.SwitchFolder, $"proxy-{release.Name}");
        var list = Path.Join(folder, "golang.org", "toolchain", Path.Join("@v", "list"));
        if (!environment.Exists(list))
        {
            environment.DisableLaunchCache();
            var line = Encoding.UTF8.GetBytes($"v0.0.1-{release.Name}.{release.PlatformHere}\n");
            if (!FileMoves.Try(() => AtomicFile.Write(list, line, durable: false)))
                return null;
        }
        var parts = folder.Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries);
        var escaped = parts.Select(part => Uri.EscapeDataString(part).Replace("%3A", ":"));
        return $"file:///{string.Join('/', escaped)}";
    }

    public bool Has(GoRelease release) => home.Layers.Any(layer => environment.Exists(layer.Program(release.Name)));

    private static IEnumerable<GoRelease> ReleasesNamedIn(string folder) =>
        FileReader.Names(folder).Select(name => GoRelease.FromName(name.Replace(".exe", ""))).OfType<GoRelease>();

    /// <summary>Someone else's program of the same name, such as golang.org/dl's, is never touched.</summary>
    private List<GoRelease> WithCommands() =>
        [.. ReleasesNamedIn(home.Bin).Where(release => OwnFiles.IsLauncher(home.Program(release.Name)))];

    private bool IsInstalled(GoRelease release) =>
        File.Exists(Path.Join(home.Toolchains, release.Name, Toolchain.GoWithinRoot));

    private void SyncNow()
    {
        home.HideFromGit(); // Taking a lock also does this, but a home restored from a cache may never take one.
        // Read the time first. If another goshim changes the folder during this sync, the marker is stale and the next
        // launch syncs again.
        var seen = Directory.GetLastWriteTimeUtc(home.Toolchains);
        foreach (var gone in WithCommands().Where(release => !IsInstalled(release)))
            ShimLinks.Remove(home.Program(gone.Name));
        foreach (var release in ReleasesNamedIn(home.Toolchains).Where(IsInstalled))
        {
            var link = home.Program(release.Name);
            if (!Path.Exists(link) || ShimIdentity.IsDamagedLink(link))
                ShimLinks.Point(link, home.Launcher);
        }
        AtomicFile.Write(Mark, [], durable: false);
        File.SetLastWriteTimeUtc(Mark, seen);
    }
}
