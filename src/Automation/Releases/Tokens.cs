using GoShim.Automation.Jobs;
using GoShim.Core.Processes;
using GoShim.Core.Signing;

namespace GoShim.Automation.Releases;

/// <summary>The variables that hold tokens for publishing.</summary>
internal static class Tokens
{
    /// <summary>
    /// The variable with which a GitHub Actions job proves its identity, to a registry (trusted publishing) or to
    /// cosign.
    /// </summary>
    public const string IdentityToken = "ACTIONS_ID_TOKEN_REQUEST_TOKEN";

    /// <summary>
    /// Each of these variables belongs to one service, so `token-env` may not name it for another service.
    /// </summary>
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

    /// <summary>The well-known token variables, and those that the destinations name in `token-env`.</summary>
    public static List<string> NamesFor(ReleaseSpec spec) =>
        [
            .. WellKnown.Union(
                spec.Destinations.Values.Select(table => table["token-env"]?.AsText())
                    .OfType<string>()
                    .Where(EnvFile.IsName)
            ),
        ];

    /// <summary>
    /// Hides the token variables from every program that goshim starts, until the result is disposed.
    /// </summary>
    public static IDisposable Withhold(ReleaseSpec spec, params string[] except) =>
        new HiddenVariables([.. NamesFor(spec).Except(except)]);

    private sealed class HiddenVariables : IDisposable
    {
        private readonly Dictionary<string, string?> values;

        public HiddenVariables(List<string> names)
        {
            values = names.ToDictionary(name => name, name => Environment.GetEnvironmentVariable(name));
            names.ForEach(SecretVariable.Erase);
        }

        public void Dispose()
        {
            foreach (var (name, value) in values)
            {
                if (value is not null)
                    SecretVariable.Set(name, value);
            }
        }
    }
}
