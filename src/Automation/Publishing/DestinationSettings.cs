using GoShim.Automation.Jobs;
using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Text;

namespace GoShim.Automation.Publishing;

/// <summary>One [release.publish.NAME] table, and what the environment and the checkout add to it.</summary>
/// <param name="Table">Empty if the destination is only named on the command line.</param>
/// <param name="Repository">The release's repository: the `repository` key of [release], else the git remote.</param>
/// <param name="Remote">
/// The git remote. The user configures it, so it is trusted more than an address in the repository's files.
/// </param>
internal sealed record DestinationSettings(
    string Name,
    TomlValue Table,
    Repository? Repository,
    Repository? Remote,
    TrackedEnvironment TrackedEnvironment,
    IReporter Reporter
)
{
    public TomlValue Required(string key, string example) =>
        Table[key] ?? throw Table.Error($"[release.publish.{Name}] has no `{key}`", $"write {key} = \"{example}\"");

    public string? Variable(string name) =>
        TrackedEnvironment.Variable(name)?.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>The value of the first of these variables that is set.</summary>
    public string? Token(params string[] names)
    {
        if (Array.Find(names, name => Variable(name) is not null) is not { } found)
            return null;
        var token = Variable(found)!;
        return token.All(letter => letter is >= ' ' and <= '~')
            ? token
            : throw new GoShimException(
                $"{found} holds something other than a token",
                "set it to one line of plain text"
            );
    }

    /// <summary>The token in the variable that `token-env` names; null if there is no such key.</summary>
    /// <param name="own">
    /// The well-known token variables that `token-env` may name, because they belong to this destination's host.
    /// </param>
    public string? NamedToken(params string[] own)
    {
        if (Table["token-env"] is not { } key)
            return null;
        var name = key.AsText();
        if (Tokens.WellKnown.Except(own).Contains(name, StringComparer.OrdinalIgnoreCase) || !EnvFile.IsName(name))
            throw key.Error(
                $"`token-env` may not name {Wording.Quote(name)} for this host",
                "put this destination's token in a variable of its own"
            );
        return Token(name) ?? throw key.Error($"{name} is not set", "put the token in it");
    }

    /// <summary>True if one of the variables names this site, as a URL or as a host.</summary>
    public bool IsNamedBy(string site, params string[] variables) => NamesSite(TrackedEnvironment, site, variables);

    public static bool NamesSite(TrackedEnvironment environment, string site, params string[] variables) =>
        variables
            .Select(environment.Variable)
            .OfType<string>()
            .Any(value => SiteOf(value) == site || site.EndsWith("://" + value, StringComparison.Ordinal));

    public static string? SiteOf(string url) => Address.TryParse(url)?.Site;
}
