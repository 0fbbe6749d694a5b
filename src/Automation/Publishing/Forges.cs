using GoShim.Automation.Releases;
using GoShim.Core;

namespace GoShim.Automation.Publishing;

/// <summary>The handling of settings that GitHub, GitLab and Gitea share.</summary>
internal static class Forges
{
    /// <param name="publicSite">The forge's public site, such as https://github.com; null if it has none.</param>
    public static Repository RepositoryOf(DestinationSettings settings, string? publicSite)
    {
        var repository = Repository.Of(settings.Table["repository"])
            ?? settings.Repository
            ?? throw new GoShimException(
                $"no repository is known for {settings.Name}",
                $"add a git remote, or set `repository` in [release.publish.{settings.Name}]"
            );
        if (repository.Site is Repository.GitHub or Repository.GitLab && repository.Site != publicSite)
            throw new GoShimException(
                $"{repository} is not on a {settings.Name} server",
                $"set `repository` in [release.publish.{settings.Name}]"
            );
        return repository;
    }

    /// <param name="isOwnHost">
    /// True if the host is trusted with the token, so that only the variable is missing.
    /// </param>
    /// <param name="hostVariable">The variable with which the user says that the token belongs to a host.</param>
    public static GoShimException NoToken(
        Repository repository,
        string variable,
        bool isOwnHost,
        string hostVariable
    ) =>
        isOwnHost
            ? new($"there is no token for {repository}", $"set {variable}")
            : new(
                $"there is no token for {repository}: "
                    + $"{variable} is not sent to a host that only a project's file names",
                $"if the token is that host's, set {hostVariable}={repository.Site}"
            );
}
