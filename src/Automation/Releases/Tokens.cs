using GoShim.Automation.Jobs;
using GoShim.Core.Signing;

namespace GoShim.Automation.Releases;

/// <summary>The variables that hold tokens for publishing.</summary>
internal static class Tokens
{
    /// <summary>What a GitHub job proves its identity with: to a registry that trusts it, or to cosign.</summary>
    public const string IdentityToken = "ACTIONS_ID_TOKEN_REQUEST_TOKEN";

    /// <summary>Each belongs to one service, so a repository's file may not name it for another.</summary>
    public static readonly string[] WellKnown =
    [
        "GITHUB_TOKEN",
        "GH_TOKEN",
        "GH_ENTERPRISE_TOKEN",
        "GITHUB_ENTERPRISE_TOKEN",
        "GITLAB_TOKEN",
        "CI_JOB_TOKEN",
        "GITEA_TOKEN",
        "NPM_TOKEN",
        "NODE_AUTH_TOKEN",
        "NPM_ID_TOKEN",
        "TWINE_PASSWORD",
        "UV_PUBLISH_TOKEN",
        "UV_PUBLISH_PASSWORD",
        IdentityToken,
        "ACTIONS_RUNTIME_TOKEN",
        SigningKeys.Variable,
    ];

    /// <summary>The well-known ones, and those that the destinations name.</summary>
    public static List<string> NamesFor(ReleaseSpec spec) =>
        [
            .. WellKnown.Union(
                spec.Destinations.Values.Select(table => table["token-env"]?.AsText())
                    .OfType<string>()
                    .Where(EnvFile.IsName)
            ),
        ];

    /// <summary>Keeps them from every program that goshim starts, until the result is disposed.</summary>
    public static IDisposable Withhold(ReleaseSpec spec, params string[] except) =>
        new HiddenVariables([.. NamesFor(spec).Except(except)]);

    private sealed class HiddenVariables : IDisposable
    {
        private readonly Dictionary<string, string?> values;

        public HiddenVariables(List<string> names)
        {
            values = names.ToDictionary(name => name, name => Environment.GetEnvironmentVariable(name));
            names.ForEach(name => Environment.SetEnvironmentVariable(name, null));
        }

        public void Dispose()
        {
            foreach (var (name, value) in values)
                Environment.SetEnvironmentVariable(name, value);
        }
    }
}
