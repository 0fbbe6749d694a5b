using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Editing;
using GoShim.Core.Files;
using GoShim.Core.Installing;
using GoShim.Core.Locking;
using GoShim.Core.Projects;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>
/// Downloads prebuilt tools, and keeps their hashes in the lock file. A tool with no hash in the lock file does not
/// run.
/// </summary>
public sealed class PrebuiltTools(
    FileDownloader files,
    ToolCache cache,
    Home home,
    TrackedEnvironment environment,
    IReporter reporter
) : ILockTable
{
    /// <returns>Null if the lock file has no hash for this platform and the tool's current URL.</returns>
    internal static LockedDownload? Recorded(ToolSpec tool, Platform platform, LockFile? file)
    {
        var download = file?.DownloadsOf(tool.Name).FirstOrDefault(download => download.Platform == $"{platform}");
        return download is not null && IsOfTodaysUrl(download, tool, file!) ? download : null;
    }

    /// <summary>
    /// True if the lock file has hashes for the tool, and each is for the tool's current URL. A platform with no hash
    /// is assumed to have no download.
    /// </summary>
    internal static bool IsLocked(ToolSpec tool, LockFile? file) =>
        file?.DownloadsOf(tool.Name).ToList() is [_, ..] own
        && own.TrueForAll(download => IsOfTodaysUrl(download, tool, file));

    /// <summary>
    /// True if the locked hash is for the tool's current URL. A lock file from goshim 0.2.0 has URLs without their
    /// query strings, and one hash for all URLs that differ only in the query. Such a hash is accepted only if no two
    /// URLs can have been confused in that way.
    /// </summary>
    private static bool IsOfTodaysUrl(LockedDownload download, ToolSpec tool, LockFile file)
    {
        if (Platform.TryParse(download.Platform) is not { } platform)
            return false;
        var address = tool.Prebuilt!.For(platform).Address;
        if (download.Url == address.Whole)
            return true;
        return download.Url == $"{address}"
            && tool.Prebuilt.IsToldApartByPath
            && file.DownloadsFrom(download.Url).All(other => other.Tool == tool.Name);
    }

    internal BuiltTool? Find(ToolSpec tool) =>
        RecordedHere(tool) is { } locked ? cache.Find(KeyOf(tool, locked)) : null;

    internal BuiltTool Provide(ToolSpec tool)
    {
        var document = tool.Entry!.Document;
        if (home.IsGlobalToolsFile(document.Path))
            throw new GoShimException(
                $"{tool.Place}: a prebuilt tool needs a lock file, and global tools have none",
                "put it in a project's go-toolchain.toml"
            );
        var locked = RecordedHere(tool)
            ?? throw new GoShimException(
                $"{document.LockPath} has no hash of {tool.Name} {tool.Version} for {Platform.Current}, "
                    + "so it does not run",
                $"run `goshim lock`, which looks for it at {tool.Prebuilt!.For(Platform.Current).Address}"
            );
        var key = KeyOf(tool, locked);
        return cache.FindOrBuild(key, tool.Name, folder => Install(tool, locked, key, folder));
    }

    public bool HasToolsIn(ProjectDocument document) => ToolSpec.PrebuiltToolsOf(document, reporter).Count > 0;

    public IEnumerable<string> Problems(ProjectDocument document, LockFile? file)
    {
        var tools = ToolSpec.PrebuiltToolsOf(document, reporter);
        foreach (var tool in tools.Where(tool => !IsLocked(tool, file)))
            yield return $"{document.LockPath} has no hashes for the tool {tool.Name} {tool.Version}";
        var recorded = file?.Downloads.Select(download => download.Tool) ?? [];
        foreach (var name in recorded.Except(tools.Select(tool => tool.Name)))
            yield return $"{document.LockPath} holds {name}, which is not a prebuilt tool";
    }

    public LockFile Fill(ProjectDocument document, LockFile file, bool refetch)
    {
        var tools = ToolSpec.PrebuiltToolsOf(document, reporter);
        return file with { Downloads = [.. tools.SelectMany(tool => DownloadsOf(tool, file, refetch))] };
    }

    private static ToolKey KeyOf(ToolSpec tool, LockedDownload locked) =>
        ToolKey.OfDownload(tool, locked.Sha256, tool.Prebuilt!.For(Platform.Current).Bin);

    private static string ProgramAmong(List<string> names, ToolSpec tool, string? bin)
    {
        var suffix = Platform.Current.ExecutableSuffix;
        var wanted = bin?.Replace('\\', '/').Replace("./", "") ?? tool.Name;
        bool IsWanted(string name) => name == wanted || name == wanted + suffix;
        var found = names.FindAll(name => IsWanted(bin is null ? Path.GetFileName(name) : name));
        if (found is [var only])
            return only;
        var near = names
            .Where(name => name.Contains(Path.GetFileName(wanted), StringComparison.Ordinal))
            .DefaultIfEmpty(names.FirstOrDefault() ?? "nothing")
            .Order(StringComparer.Ordinal)
            .Take(3);
        throw new GoShimException(
            $"the archive of {tool.Name} has {Wording.Count(found.Count, "file")} called {wanted}",
            $"set `bin` to the program's path ({tool.Place}); it holds {string.Join(", ", near)}"
        );
    }

    private LockedDownload? RecordedHere(ToolSpec tool) =>
        Recorded(tool, Platform.Current, LockFile.Read(tool.Entry!.Document.LockPath, environment));

    private BuiltTool Install(ToolSpec tool, LockedDownload locked, ToolKey key, string folder)
    {
        var file = tool.Prebuilt!.For(Platform.Current);
        var candidate = new DownloadCandidate("tool", file.Address, tool.Entry!.Document.LockPath)
        {
            Sha256 = locked.Sha256,
            Label = $"{tool.Name} {tool.Version}",
        };
        var tree = Path.Join(folder, "files");
        var bareName = tool.Name + Platform.Current.ExecutableSuffix;
        var names = files.Unpack(Sweeper.LockKeyOfTool(key.Id), candidate, tree, bareName);
        var program = Path.Join(tree, names is null ? bareName : ProgramAmong(names, tool, file.Bin));
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(program, AtomicFile.Executable);
        return new(program, Module: "", H1: "") { Tree = tree };
    }

    /// <summary>
    /// A hash that is already recorded for a URL is never replaced, because its purpose is to detect a changed file.
    /// </summary>
    private List<LockedDownload> DownloadsOf(ToolSpec tool, LockFile file, bool refetch)
    {
        if (!refetch && IsLocked(tool, file) && Recorded(tool, Platform.Current, file) is not null)
            return [.. file.DownloadsOf(tool.Name)];

        reporter.Notice($"hashing {tool.Name} {tool.Version} for each platform");
        var earlier = file.DownloadsOf(tool.Name)
            .Select(download => Platform.TryParse(download.Platform))
            .OfType<Platform>();
        List<LockedDownload> downloads = [];
        List<Platform> absent = [];
        var wanted = tool.Prebuilt!.Files.Concat(earlier.Select(tool.Prebuilt.For)).Distinct();
        foreach (var (platform, address, _) in wanted)
        {
            var known = Recorded(tool, platform, file)
                ?? file.DownloadsFrom(address.Whole).FirstOrDefault()
                ?? downloads.Find(download => download.Url == address.Whole);
            var hash = known?.Sha256 ?? files.HashOf(address, isOptional: platform != Platform.Current);
            if (hash is not null)
                downloads.Add(new(tool.Name, $"{platform}", address.Whole, hash));
            else
                absent.Add(platform);
        }
        if (downloads.Count == 0)
            throw new GoShimException(
                $"{tool.Prebuilt.For(Platform.Current).Address} does not exist, "
                    + "and neither does the file of any other platform",
                $"check `version`, `url` and `rename` ({tool.Place})"
            );
        if (absent.Count > 0)
            reporter.Warn(
                $"{tool.Name} has no file for {string.Join(", ", absent)}",
                "if it should, correct `rename` or add an override, and run `goshim lock --update`"
            );
        return downloads;
    }
}
