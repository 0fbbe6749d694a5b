using System.Net;

namespace GoShim.Core.Network;

/// <summary>The proxy that one variable names.</summary>
/// <param name="Url">Without its login.</param>
/// <param name="Login">Null if it has none.</param>
internal sealed record ProxyServer(Uri Url, NetworkCredential? Login)
{
    private const int SocksPort = 1080;

    /// <summary>What goes in Proxy-Authorization. SOCKS has a way of its own.</summary>
    public string? Authorization =>
        Login is not null && Url.Scheme is "http" or "https"
            ? Credential.BasicValue($"{Login.UserName}:{Login.Password}")
            : null;

    /// <returns>Null for text that is no proxy's address, which Go passes over too.</returns>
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
    /// Both kinds of SOCKS5 leave names to the proxy. Go speaks HTTP to a scheme that it does not know.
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
