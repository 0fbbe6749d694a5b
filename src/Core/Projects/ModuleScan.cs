using GoShim.Core.Files;
using Microsoft.Extensions.FileSystemGlobbing;

namespace GoShim.Core.Projects;

/// <summary>A module's folder, and its name: the path from the top of the search, with forward slashes.</summary>
public sealed record GoModule(string Name, string Folder)
{
    /// <summary>Set if this stands for a go.work or a pin file, and its name is then that file's.</summary>
    public string? File { get; init; }

    public bool IsWorkspace => Path.GetFileName(File) == "go.work";
}

/// <summary>
/// Filters modules by glob patterns on their names. A pattern that matches a folder also matches everything below it.
/// An empty `include` list includes all modules.
/// </summary>
public sealed class ModuleFilter(IReadOnlyList<string> include, IReadOnlyList<string> exclude)
{
    private readonly Matcher? included = MatcherOf(include);
    private readonly Matcher? excluded = MatcherOf(exclude);

    public bool Allows(GoModule module)
    {
        var file = module.Name == "." ? "go.mod" : $"{module.Name}/go.mod";
        var isIncluded = included is null || included.Match(file).HasMatches;
        var isExcluded = excluded is not null && excluded.Match(file).HasMatches;
        return isIncluded && !isExcluded;
    }

    private static Matcher? MatcherOf(IReadOnlyList<string> globs)
    {
        if (globs.Count == 0)
            return null;
        var matcher = new Matcher(StringComparison.Ordinal);
        foreach (var glob in globs.Select(glob => glob.TrimEnd('/')))
        {
            if (glob.Split('/').Contains(".."))
                throw new GoShimException(
                    $"the pattern {Wording.Quote(glob)} leaves the repository",
                    "write it from the repository's top, as in services/*"
                );
            matcher.AddInclude(glob == "." ? "go.mod" : $"{glob}/**/go.mod");
        }
        return matcher;
    }
}

/// <summary>Finds the modules below a folder. As Go's patterns do, it leaves out hidden folders.</summary>
public static class ModuleScan
{
    public static List<GoModule> Find(string root, ModuleFilter? filter = null)
    {
        var folders = VisibleFolders(root).Where(folder => folder.Files.Contains("go.mod"));
        var modules = folders.Select(folder => new GoModule(Paths.PortableName(root, folder.Path), folder.Path));
        var allowed = modules.Where(module => filter?.Allows(module) ?? true);
        return [.. allowed.OrderBy(module => module.Name, StringComparer.Ordinal)];
    }

    /// <summary>The Go files in the folders that <see cref="Find"/> searches, except test files.</summary>
    public static IEnumerable<string> GoFiles(string root) =>
        VisibleFolders(root)
            .SelectMany(folder => folder.Files.Where(IsSource).Select(name => Path.Join(folder.Path, name)));

    private static bool IsSource(string name) =>
        name.EndsWith(".go", StringComparison.Ordinal) && !name.EndsWith("_test.go", StringComparison.Ordinal);

    private static IEnumerable<WalkedFolder> VisibleFolders(string root)
    {
        foreach (var folder in FolderWalk.Below(root))
        {
            folder.Subfolders.RemoveAll(FolderWalk.IsHidden);
            yield return folder;
        }
    }
}
