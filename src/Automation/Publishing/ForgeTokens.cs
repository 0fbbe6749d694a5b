using GoShim.Automation.Releases;

namespace GoShim.Automation.Publishing;

/// <summary>
/// Which of the well-known token variables may be sent to a site. Only the user's environment or git remote can say
/// that a site is the token's own. A file in the repository is not trusted to.
/// </summary>
internal static class ForgeTokens
{
    public static string[] OfGitHub(string site, DestinationSettings settings)
    {
        var isNamed = settings.IsNamedBy(site, "GITHUB_SERVER_URL", "GITHUB_API_URL", "GH_HOST");
        var isEnterprise = site != Repository.GitHub && (isNamed || site == settings.Remote?.Site);
        string[] ofEnterprise = isEnterprise ? ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"] : [];
        string[] usual = site == Repository.GitHub || isNamed ? ["GITHUB_TOKEN", "GH_TOKEN"] : [];
        return [.. ofEnterprise, .. usual];
    }

    public static string[] OfGitLab(string site, DestinationSettings settings) =>
        site == Repository.GitLab || settings.IsNamedBy(site, "CI_API_V4_URL", "GITLAB_HOST") ? ["GITLAB_TOKEN"] : [];

    public static string[] OfGitea(string site, DestinationSettings settings)
    {
        var isOwn = site == settings.Remote?.Site || settings.IsNamedBy(site, "GITEA_HOST");
        return isOwn && site is not (Repository.GitHub or Repository.GitLab) ? ["GITEA_TOKEN"] : [];
    }

    /// <summary>For a destination that may be on any forge, such as a tap or a package registry.</summary>
    public static string[] OfAnyForge(string url, DestinationSettings settings) =>
        DestinationSettings.SiteOf(url) is { } site
            ? [.. OfGitHub(site, settings), .. OfGitLab(site, settings), .. OfGitea(site, settings)]
            : [];
}
