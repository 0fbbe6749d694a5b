using System.Net;
using GoShim.Core.Configuration;
using GoShim.Core.Processes;

namespace GoShim.Core.Network;

/// <summary>One entry of GOAUTH.</summary>
internal interface IAuthMethod
{
    /// <summary>
    /// Why this method gave no credential, if it failed. Shown to the user only when a server refuses access.
    /// </summary>
    string? Trouble => null;

    IEnumerable<Grant> GrantsFor(Uri url);

    /// <summary>Called when a server has refused a request, so that this method can get a new credential.</summary>
    void Renew(Uri url, HttpResponseMessage refusal) { }

    /// <summary>Reports the status of the request that was retried after <see cref="Renew"/>.</summary>
    void Conclude(HttpStatusCode status) { }
}

/// <summary>GOAUTH, as `go help goauth` describes it from Go 1.24 on.</summary>
internal static class GoAuth
{
    /// <summary>
    /// Variables that are set for GOAUTH's commands, to prevent a deadlock. A command that runs `go` must not wait for
    /// the toolchain download that is itself waiting for the command.
    /// </summary>
    public static readonly VariableChange[] NoDownloads = [new("GOAUTH", "off"), new("GOSHIM_AUTO_INSTALL", "off")];

    public static List<IAuthMethod> Parse(GoValue? value, TrackedEnvironment environment)
    {
        if (value is null)
            return [new NetrcMethod(environment)];
        if (value.Text.Trim() == "off")
            return [];
        return [.. value.Text.Split(';').Select(entry => MethodFor(entry, value, environment))];
    }

    private static IAuthMethod MethodFor(string entry, GoValue value, TrackedEnvironment environment) =>
        (GoEnvironment.Words(entry) ?? throw Invalid(value, "has a quote that is not closed")) switch
        {
            [] => throw Invalid(value, "has an empty entry"),
            ["off", ..] => throw Invalid(value, "has `off` beside something else"),
            ["netrc", ..] => new NetrcMethod(environment),
            ["git", var folder] when Path.IsPathFullyQualified(folder) && Directory.Exists(folder) => new GitAuthMethod(
                folder
            ),
            ["git", ..] => throw Invalid(value, "has `git` without the absolute path of a folder"),
            var words => new CommandAuthMethod(words),
        };

    private static SourceException Invalid(GoValue value, string problem) =>
        SourceException.Unreachable(
            $"{value.Place} {problem}",
            "write `off`, or any of `netrc`, `git FOLDER` and commands with `;` between them"
        );

    private sealed class NetrcMethod(TrackedEnvironment environment) : IAuthMethod
    {
        private Netrc Netrc => field ??= Netrc.Load(environment);

        public IEnumerable<Grant> GrantsFor(Uri url) => Netrc.GrantsFor(url);
    }
}
