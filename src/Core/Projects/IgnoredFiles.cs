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

    private HashSet<string>? IgnoredIn(string repository)
    {
        if (!ignoredIn.TryGetValue(repository, out var ignored))
            ignoredIn[repository] = ignored = AskGit(repository);
        return ignored;
    }

    private HashSet<string>? AskGit(string repository)
    {
        // A partial clone would fetch a .gitignore that it lacks, with whatever program its settings name.
        VariableChange[] changes = [.. Git.Elsewhere, new("GIT_ALLOW_PROTOCOL", "none")];
        string[] listing = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"];
        if (GoShimException.IgnoringErrors(() => Git.Try(changes, repository, listing)) is not { ExitCode: 0 } result)
            return null;
        var names = result.Output.Split('\0', StringSplitOptions.RemoveEmptyEntries);
        HashSet<string> ignored = [.. names.Select(name => Paths.Clean(Path.Join(repository, name)))];
        return Paths.Upwards(top).Any(ignored.Contains) ? [] : ignored;
    }
}
