using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Versions;

namespace GoShim.Core.Store;

/// <summary>
/// A command in the bin folder for each installed release, such as go1.22.12. People call them, and a real `go` that
/// switches looks for them on PATH before it downloads. They are a convenience: a home that cannot have them still
/// works.
/// </summary>
public sealed class GoReleaseCommands(Home home, TrackedEnvironment environment)
{
    /// <summary>Its time is that of the toolchains folder when the commands last matched it.</summary>
    private string Mark => Path.Join(home.Bin, ".goshim-commands");

    /// <summary>On a warm launch this costs two looks at a time.</summary>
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

    /// <summary>For when a goshim that knows nothing of them takes this one's place.</summary>
    public void RemoveAll()
    {
        FileMoves.TryDelete(Mark);
        foreach (var release in WithCommands())
            FileMoves.Try(() => ShimLinks.Remove(home.Program(release.Name)));
    }

    /// <summary>
    /// For when goshim has been replaced. On Windows its names in the cache are copies, which would stay the old
    /// program.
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
    /// A folder to put on PATH, so that a real `go` finds goshim under a name that no installed release has.
    /// </summary>
    /// <returns>Null if the name cannot be made.</returns>
    public string? FolderOffering(string name)
    {
        var folder = Path.Join(home.Cache, Home.SwitchFolder, name);
        var link = Path.Join(folder, name + Platform.Current.ExecutableSuffix);
        if (environment.Exists(link))
            return folder;
        environment.DisableLaunchCache();
        return FileMoves.Try(() => ShimLinks.Point(link, home.Launcher)) ? folder : null;
    }

    /// <summary>The URL of a module proxy that has nothing but a list of toolchains, with this one in it.</summary>
    /// <returns>Null if it cannot be made.</returns>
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

    /// <summary>Someone else's program of the same name, such as golang.org/dl's, is never touched.</summary>
    private static bool IsOurs(string path)
    {
        var isBrokenLink = new FileInfo(path).LinkTarget is not null && FileReader.RealPath(path) is null;
        return isBrokenLink || ShimIdentity.IsLinkToShim(path);
    }

    private static IEnumerable<GoRelease> ReleasesNamedIn(string folder) =>
        FileReader.Names(folder).Select(name => GoRelease.FromName(name.Replace(".exe", ""))).OfType<GoRelease>();

    private List<GoRelease> WithCommands() =>
        [.. ReleasesNamedIn(home.Bin).Where(release => IsOurs(home.Program(release.Name)))];

    private bool IsInstalled(GoRelease release) =>
        File.Exists(Path.Join(home.Toolchains, release.Name, "bin", "go" + Platform.Current.ExecutableSuffix));

    private void SyncNow()
    {
        home.HideFromGit(); // A home that came out of a cache may never take a lock.
        // Read first: if another goshim changes the folder meanwhile, the mark is stale and the next launch looks
        // again.
        var seen = Directory.GetLastWriteTimeUtc(home.Toolchains);
        foreach (var gone in WithCommands().Where(release => !IsInstalled(release)))
            ShimLinks.Remove(home.Program(gone.Name));
        foreach (var release in ReleasesNamedIn(home.Toolchains).Where(IsInstalled))
        {
            var link = home.Program(release.Name);
            if (FileReader.RealPath(link) is null)
                ShimLinks.Point(link, home.Launcher);
        }
        AtomicFile.Write(Mark, [], durable: false);
        File.SetLastWriteTimeUtc(Mark, seen);
    }
}
