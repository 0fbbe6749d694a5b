using System.Net;

namespace GoShim.Core.Network;

/// <summary>The proxy that one variable names.</summary>
/// <param name="Url">The proxy's URL, without its login.</param>
/// <param name="Login">Null if the variable contains no login.</param>
internal sealed record ProxyServer(Uri Url, NetworkCredential? Login)
{
    private const int SocksPort = 1080;

    /// <summary>
    /// The value of the Proxy-Authorization header. Null if there is no login, and for SOCKS, which has its own
    /// authentication.
    /// </summary>
    public string? Authorization =>
        Login is not null && Url.Scheme is "http" or "https"
            ? Credential.BasicValue($"{Login.UserName}:{Login.Password}")
            : null;

    /// <returns>Null if the text is not a valid proxy address. Go also ignores such a value.</returns>
    public static ProxyServer? TryParse(string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        var (scheme, rest) = text.Split("://", 2) is [var before, var after]
            ? (SchemeFor(before), after)
            : ("http", text);
        // A user's name may hold an @ itself.
        var at = rest.LastIndexOf('@');
        if (!Uri.TryCreate($"{scheme}://{rest[(at + 1)..]}", UriKind.Absolute, out var url) || url.Host == "")
            return null;
        var port = url.Port < 0 ? SocksPort : url.Port;
        return new(new($"{scheme}://{url.Host}:{port}"), at < 0 ? null : LoginOf(rest[..at]));
    }

    /// <summary>
    /// With both socks5 and socks5h, the proxy resolves host names. An unknown scheme is treated as HTTP, as in Go.
    /// </summary>
    private static string SchemeFor(string written) =>
        written.ToLowerInvariant() switch
        {
            "socks5" or "socks5h" => "socks5",
            ("https" or "socks4" or "socks4a") and var known => known,
            _ => "http",
        };

    private static NetworkCredential LoginOf(string userInfo)
    {
        var parts = userInfo.Split(':', 2);
        var password = parts.ElementAtOrDefault(1) ?? "";
        return new(Uri.UnescapeDataString(parts[0]), Uri.UnescapeDataString(password));
    }
}
