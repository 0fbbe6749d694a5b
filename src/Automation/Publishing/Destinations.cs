using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Formats;
using GoShim.Core.Network;
using GoShim.Core.Text;

namespace GoShim.Automation.Publishing;

/// <summary>A kind of destination: the NAME in [release.publish.NAME], its keys, and its factory.</summary>
internal sealed record DestinationKind(
    string Name,
    string[] Keys,
    Func<DestinationSettings, Programs, IDestination> Make
);

/// <summary>Makes the destinations that a project names.</summary>
public sealed class Destinations(
    ReleaseFinder releases,
    ServiceClient client,
    Home home,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <summary>
    /// In the order of publishing. Homebrew and Scoop come last, because their files point at the downloads.
    /// </summary>
    private DestinationKind[] Kinds =>
        [
            new("github", ["repository", "token-env"], (settings, _) => GitHubDestination.From(settings, client)),
            new("gitlab", ["repository", "token-env"], (settings, _) => GitLabDestination.From(settings, client)),
            new("gitea", ["repository", "token-env"], (settings, _) => GiteaDestination.From(settings, client)),
            new("http", ["url", "token-env"], (settings, _) => new HttpDestination(settings, client)),
            new("command", ["run", "url", "token-env"], (settings, programs) =>
                new CommandDestination(settings, programs, releases.Folder, home)
            ),
            new("npm", ["registry", "access", "stage"], (settings, programs) => new NpmDestination(settings, programs)),
            new("pypi", ["url", "index"], (settings, programs) => new PyPiDestination(settings, programs, client)),
            new("homebrew", ["repository", "branch", "folder", "token-env"], (settings, programs) =>
                new TapDestination(settings, programs, client)
            ),
            new("scoop", ["repository", "branch", "folder", "token-env"], (settings, programs) =>
                new TapDestination(settings, programs, client)
            ),
        ];

    internal Programs NewPrograms() => new(Tokens.NamesFor(releases.Spec), environment);

    /// <param name="asked">The names from the command line; empty for every destination that has a table.</param>
    internal List<DestinationKind> Chosen(IReadOnlyList<string> asked)
    {
        var tables = releases.Spec.Destinations;
        var known = Kinds.Select(kind => kind.Name).ToList();
        if (asked.Concat(tables.Keys).FirstOrDefault(name => !known.Contains(name)) is { } unknown)
        {
            var place = tables.TryGetValue(unknown, out var table) ? $"{table.Place}: " : "";
            throw new GoShimException(
                $"{place}{Wording.Quote(unknown)} is not a destination",
                Wording.DidYouMean(unknown, known) ?? $"they are {string.Join(", ", known)}"
            );
        }

        List<string> names = asked.Count > 0 ? [.. asked] : [.. tables.Keys];
        if (names.Count == 0 && !IsOnGitHub())
            throw new GoShimException(
                "there is nowhere to publish to",
                $"add a [release.publish.NAME] table, where NAME is one of {string.Join(", ", known)}"
            );
        return [.. Kinds.Where(kind => names.Count == 0 ? kind.Name == "github" : names.Contains(kind.Name))];
    }

    internal IDestination Make(DestinationKind kind, Programs programs)
    {
        var table = releases.Spec.Destinations.GetValueOrDefault(kind.Name)?.AsTable()
            ?? TomlValue.EmptyTable(ProjectFile.Name, kind.Name);
        table.WarnOfUnknownKeys(reporter, kind.Keys);
        var giteaHost = kind.Name is "github" or "gitlab" ? null : environment.Variable("GITEA_HOST");
        var remote = releases.Checkout.Remote?.ServedBy(giteaHost);
        var repository = releases.Spec.Repository ?? remote;
        return kind.Make(new(kind.Name, table, repository, remote, environment, reporter), programs);
    }

    private bool IsOnGitHub()
    {
        var site = (releases.Spec.Repository ?? releases.Checkout.Remote)?.Site;
        return site is not null
            && (
                site == Repository.GitHub
                || DestinationSettings.NamesSite(environment, site, "GITHUB_SERVER_URL", "GH_HOST")
            );
    }
}
