using GoShim.Core.Configuration;
using GoShim.Core.Host;

namespace GoShim.Core.Selection;

/// <summary>A folder on the way up from where `go` was called.</summary>
/// <param name="Path">The folder.</param>
/// <param name="IsInProject">True up to the repository's top, and short of the user's home folder.</param>
public sealed record Ancestor(string Path, bool IsInProject);

/// <summary>Tells whose a folder is: the project's, the user's, or a dependency's.</summary>
public sealed class FolderScope(TrackedEnvironment environment, GoEnvironment go)
{
    private string[] UserFolders => field ??= BothSpellings(environment.UserFolder);

    private string[] ModuleCaches => field ??= BothSpellings(go.ModuleCache);

    public bool IsUserFolder(string folder) => Array.Exists(UserFolders, user => Paths.Same(user, folder));

    public bool IsInModuleCache(string? path) =>
        path is not null && Array.Exists(ModuleCaches, cache => Paths.IsWithin(path, cache));

    /// <summary>The folder and those above it, nearest first, without any that are in the module cache.</summary>
    public IEnumerable<Ancestor> Upwards(string? start)
    {
        var inProject = !IsInModuleCache(start);
        foreach (var folder in Paths.Upwards(start))
        {
            inProject = inProject && !IsUserFolder(folder);
            if (!IsInModuleCache(folder))
                yield return new(folder, inProject);
            inProject = inProject && !environment.Exists(Path.Join(folder, ".git"));
        }
    }

    // The walk may follow either the links in $PWD or the physical path.
    private string[] BothSpellings(string? folder)
    {
        if (folder is null || !Path.IsPathFullyQualified(folder))
            return [];
        return [Paths.Clean(folder), environment.RealPath(folder) ?? folder];
    }
}
