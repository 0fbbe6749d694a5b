using System.Net;
using GoShim.Core.Configuration;

namespace GoShim.Core.Network;

/// <summary>Decides which credentials a request carries: a token, the login in its URL, or what GOAUTH gives.</summary>
internal sealed class Logins(GoEnvironment go, TrackedEnvironment environment)
{
    private IReadOnlyList<IAuthMethod> Methods => field ??= GoAuth.Parse(go["GOAUTH"], environment);

    /// <summary>The errors from GOAUTH's commands, indented for display below a message.</summary>
    public string Trouble =>
        string.Concat(Methods.Select(method => method.Trouble).OfType<string>().Select(trouble => $"\n    {trouble}"));

    /// <summary>
    /// The credential that the caller supplied: the bearer token, or the login in the URL. Both are sent only to the
    /// original host, not to another host after a redirect.
    /// </summary>
    /// <param name="first">The URL that was asked for.</param>
    /// <param name="url">Where the request goes now, after any redirects.</param>
    public static Credential? Given(Uri first, Uri url, string? bearer)
    {
        if (!IsSameHost(first, url))
            return null;
        var inUrl = LoginIn(first);
        if (inUrl is not null && !Address.IsPrivate(url))
            throw SourceException.Unreachable(
                $"a password is not sent to {url.Authority} over plain HTTP",
                "use an https URL"
            );
        if (bearer is not null && Address.IsPrivate(url))
            return Credential.Bearer(bearer);
        return inUrl is null ? null : Credential.Basic(inUrl);
    }

    public Credential? For(Uri first, Uri url, string? bearer) => Given(first, url, bearer) ?? FromGoAuth(url);

    /// <summary>
    /// Tells GOAUTH's methods that the server refused a request, so that they can get new credentials.
    /// </summary>
    /// <returns>True if there is another credential to try.</returns>
    public bool Renew(Uri url, HttpResponseMessage refusal)
    {
        if (!Address.IsPrivate(url))
            return false;
        var before = FromGoAuth(url);
        foreach (var method in Methods)
            method.Renew(url, refusal);
        return FromGoAuth(url)?.IsSameAs(before) == false;
    }

    public void Conclude(HttpStatusCode status)
    {
        foreach (var method in Methods)
            method.Conclude(status);
    }

    public static bool IsSameHost(Uri left, Uri right) =>
        Uri.Compare(
            left,
            right,
            UriComponents.SchemeAndServer,
            UriFormat.UriEscaped,
            StringComparison.OrdinalIgnoreCase
        ) == 0;

    private static string? LoginIn(Uri url)
    {
        if (url.UserInfo == "")
            return null;
        var login = Uri.UnescapeDataString(url.UserInfo);
        return url.UserInfo.Contains(':') ? login : login + ":";
    }

    /// <summary>
    /// The credential with the longest matching URL prefix. On a tie, the method that comes first in GOAUTH wins.
    /// </summary>
    private Credential? FromGoAuth(Uri url)
    {
        if (!Address.IsPrivate(url))
            return null;
        var grants = Methods.SelectMany(method => method.GrantsFor(url));
        return grants.MaxBy(grant => grant.Prefix.Length)?.Credential;
    }
}
