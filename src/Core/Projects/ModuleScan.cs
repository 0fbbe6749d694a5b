using System.IO.Enumeration;
using GoShim.Core.Files;
using Microsoft.Extensions.FileSystemGlobbing;

namespace GoShim.Core.Projects;

/// <summary>A module's folder, and its name: the path from the top of the search, with forward slashes.</summary>
public sealed record GoModule(string Name, string Folder)
{
    /// <summary>True if this stands for a go.work, and its name then ends with "go.work".</summary>
    public bool IsWorkspace { get; init; }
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

/// <summary>
/// Finds the modules below a folder. It reads each folder once and follows no symbolic links, so a link cycle cannot
/// make it loop.
/// </summary>
public static class ModuleScan
{
    public static List<GoModule> Find(string root, ModuleFilter? filter = null) =>
        FindWithWorkspaces(root).FindAll(module => !module.IsWorkspace && (filter?.Allows(module) ?? true));

    /// <param name="onUnreadable">Called for each folder that may hold modules and cannot be searched.</param>
    public static List<GoModule> FindWithWorkspaces(string root, Action<GoModule>? onUnreadable = null)
    {
        bool ShouldSearch(ref FileSystemEntry entry)
        {
            if (!MayHoldModules(ref entry))
                return false;
            if (onUnreadable is not null && entry.ToFullPath() is var folder && !CanSearch(folder))
                onUnreadable(new(Paths.PortableName(root, folder), folder));
            return true;
        }

        GoModule ModuleOf(ref FileSystemEntry file)
        {
            var folder = file.Directory.ToString();
            var isWorkspace = file.FileName is "go.work";
            var name = Paths.PortableName(root, isWorkspace ? file.ToFullPath() : folder);
            return new(name, folder) { IsWorkspace = isWorkspace };
        }

        var options = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 };
        var modules = new FileSystemEnumerable<GoModule>(root, ModuleOf, options)
        {
            ShouldIncludePredicate = (ref entry) => entry.FileName is "go.mod" or "go.work" && !entry.IsDirectory,
            ShouldRecursePredicate = ShouldSearch,
        };
        return [.. modules.OrderBy(module => module.Name, StringComparer.Ordinal)];
    }

    /// <summary>The Go files in the folders that <see cref="Find"/> searches, except test files.</summary>
    public static IEnumerable<string> GoFiles(string root) =>
        new FileSystemEnumerable<string>(
            root,
            (ref entry) => entry.ToFullPath(),
            new() { RecurseSubdirectories = true }
        )
        {
            ShouldIncludePredicate = (ref entry) =>
                entry.FileName.EndsWith(".go") && !entry.FileName.EndsWith("_test.go"),
            ShouldRecursePredicate = MayHoldModules,
        };

    private static bool CanSearch(string folder) =>
        FileMoves.Try(() => Directory.EnumerateFileSystemEntries(Path.Join(folder, ".")).GetEnumerator().Dispose());

    private static bool MayHoldModules(ref FileSystemEntry folder) =>
        folder.FileName is not (['.', ..] or "vendor" or "testdata" or "node_modules")
        && !folder.Attributes.HasFlag(FileAttributes.ReparsePoint);
}
