using GoShim.Core.Configuration;
using GoShim.Core.Files;

namespace GoShim.Core.Selection;

/// <summary>The folder in which `go` was called, or one of its parent folders.</summary>
/// <param name="Path">The folder.</param>
/// <param name="IsInProject">
/// True up to and including the repository root. False for the user's home folder and the folders above it.
/// </param>
public sealed record Ancestor(string Path, bool IsInProject);

/// <summary>Tells whether a folder belongs to the project, to the user, or to a dependency.</summary>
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

    // The upward search may follow $PWD, which can contain symbolic links, or the physical path. Both must match.
    private string[] BothSpellings(string? folder)
    {
        if (folder is null || !Path.IsPathFullyQualified(folder))
            return [];
        return [Paths.Clean(folder), environment.RealPath(folder) ?? folder];
    }
}
