using System.IO.Enumeration;
using GoShim.Core;
using Microsoft.Extensions.FileSystemGlobbing;

namespace GoShim.Automation.Projects;

/// <summary>A module's folder, and its name: the path from the top of the search, with forward slashes.</summary>
public sealed record GoModule(string Name, string Folder);

/// <summary>
/// Finds the modules below a folder. It reads each folder once, and follows no link, so no loop can hold it.
/// </summary>
public static class ModuleScan
{
    /// <param name="root">The top of the search.</param>
    /// <param name="include">
    /// Globs over modules' names; one that matches a folder takes in all below it. None means all.
    /// </param>
    /// <param name="exclude">Globs of the same kind.</param>
    public static List<GoModule> Find(
        string root,
        IReadOnlyList<string>? include = null,
        IReadOnlyList<string>? exclude = null
    )
    {
        var folders = new FileSystemEnumerable<string>(
            root,
            (ref entry) => entry.Directory.ToString(),
            new() { RecurseSubdirectories = true, AttributesToSkip = 0 }
        )
        {
            ShouldIncludePredicate = (ref entry) => entry.FileName is "go.mod" && !entry.IsDirectory,
            ShouldRecursePredicate = (ref entry) =>
                entry.FileName is not (['.', ..] or "vendor" or "testdata" or "node_modules")
                && !entry.Attributes.HasFlag(FileAttributes.ReparsePoint),
        };
        var (included, excluded) = (Matching(include), Matching(exclude));
        return
        [
            .. folders
                .Select(folder => new GoModule(
                    Path.GetRelativePath(root, folder).Replace(Path.DirectorySeparatorChar, '/'),
                    folder
                ))
                .Where(module => (included?.Invoke(module) ?? true) && !(excluded?.Invoke(module) ?? false))
                .OrderBy(module => module.Name, StringComparer.Ordinal),
        ];
    }

    private static Func<GoModule, bool>? Matching(IReadOnlyList<string>? globs)
    {
        if (globs is null or [])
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
        return module => matcher.Match(module.Name == "." ? "go.mod" : $"{module.Name}/go.mod").HasMatches;
    }
}
