using GoShim.Core.Files;
using GoShim.Core.Processes;

namespace GoShim.Core.Projects;

/// <summary>
/// The files that git ignores, and that a clone therefore lacks. It asks git once for each repository.
/// </summary>
/// <param name="top">If git ignores this very folder, it is a project of its own, and nothing in it is ignored.</param>
public sealed class IgnoredFiles(string top)
{
    private readonly Dictionary<string, string?> repositories = [];
    private readonly Dictionary<string, HashSet<string>?> ignoredIn = [];
    private readonly Dictionary<string, HashSet<string>?> trackedIn = [];

    /// <summary>The nearest folder with a .git, from this one upwards; null if there is none.</summary>
    public string? RepositoryOf(string? folder)
    {
        if (folder is null)
            return null;
        if (repositories.TryGetValue(folder, out var known))
            return known;
        var isRepository = FileReader.Exists(Path.Join(folder, ".git"));
        return repositories[folder] = isRepository ? folder : RepositoryOf(Path.GetDirectoryName(folder));
    }

    /// <summary>The path, or the folder above it that git ignores as a whole; null if git does not ignore it.</summary>
    public string? IgnoredPartOf(string path) =>
        RepositoryOf(Path.GetDirectoryName(path)) is { } repository && IgnoredIn(repository) is { Count: > 0 } ignored
            ? Paths.Upwards(path).LastOrDefault(ignored.Contains)
            : null;

    public bool Contains(string path) => IgnoredPartOf(path) is not null;

    /// <summary>False if git is not installed, or refuses to read the repository.</summary>
    public bool AreKnownIn(string repository) => IgnoredIn(repository) is not null;

    /// <summary>True for a file of a repository that git has not been told to add.</summary>
    public bool IsUntracked(string path)
    {
        if (RepositoryOf(Path.GetDirectoryName(path)) is not { } repository)
            return false;
        if (!trackedIn.TryGetValue(repository, out var tracked))
            trackedIn[repository] = tracked = ListFiles(repository, "--cached");
        return tracked?.Contains(path) == false;
    }

    private static HashSet<string>? ListFiles(string repository, params string[] options)
    {
        // A partial clone would fetch a .gitignore that it lacks, with whatever program its settings name.
        VariableChange[] changes = [.. Git.Elsewhere, new("GIT_ALLOW_PROTOCOL", "none")];
        var result = GoShimException.IgnoringErrors(() => Git.Try(changes, repository, ["ls-files", "-z", .. options]));
        if (result is not { ExitCode: 0 })
            return null;
        var names = result.Output.Split('\0', StringSplitOptions.RemoveEmptyEntries);
        return [.. names.Select(name => Paths.Clean(Path.Join(repository, name)))];
    }

    private HashSet<string>? IgnoredIn(string repository)
    {
        if (!ignoredIn.TryGetValue(repository, out var ignored))
            ignoredIn[repository] = ignored = AskGit(repository);
        return ignored;
    }

    private HashSet<string>? AskGit(string repository)
    {
        var ignored = ListFiles(repository, "--others", "--ignored", "--exclude-standard", "--directory");
        return ignored is not null && Paths.Upwards(top).Any(ignored.Contains) ? [] : ignored;
    }
}
