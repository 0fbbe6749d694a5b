using System.Net.Http.Headers;
using GoShim.Core.Configuration;
using GoShim.Core.Host;

namespace GoShim.Core.Network;

/// <summary>Decides which credentials a request carries: a token, the login in its URL, or one from .netrc.</summary>
internal sealed class Logins(Surroundings surroundings)
{
    private Netrc Netrc => field ??= Netrc.Load(surroundings);

    /// <param name="first">The URL that was asked for. Its login, and the token, are for its host alone.</param>
    /// <param name="url">Where the request goes now, after any redirects.</param>
    public AuthenticationHeaderValue? For(Uri first, Uri url, string? bearer)
    {
        var sameHost = IsSameHost(first, url);
        var inUrl = sameHost ? LoginIn(first) : null;
        if (!Address.IsPrivate(url))
        {
            if (inUrl is not null)
                throw SourceException.Unreachable(
                    $"a password is not sent to {url.Authority} over plain HTTP",
                    "use an https URL"
                );
            return null;
        }
        if (sameHost && bearer is not null)
            return new("Bearer", bearer);
        var login = inUrl ?? Netrc.For(url);
        return login is null ? null : new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(login)));
    }

    private static bool IsSameHost(Uri left, Uri right) =>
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
}
