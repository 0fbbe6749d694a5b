using System.Net;
using GoShim.Core.Host;

namespace GoShim.Core.Network;

/// <summary>
/// HTTPS_PROXY, HTTP_PROXY and NO_PROXY with the meaning that Go gives them, so that goshim takes the route that `go`
/// takes. The framework's own reading has no subdomains, ranges or "*".
/// </summary>
public sealed class EnvironmentProxy(string? httpsProxy, string? httpProxy, string? noProxy) : IWebProxy
{
    private readonly Uri? secure = Parse(httpsProxy),
        plain = Parse(httpProxy);

    public ICredentials? Credentials
    {
        get => field ??= CredentialsOf(secure) ?? CredentialsOf(plain);
        set;
    }

    /// <returns>Null if no variable names a proxy, which leaves the choice to the system's settings.</returns>
    public static EnvironmentProxy? From(Surroundings surroundings)
    {
        string? Either(string name) => surroundings.Variable(name) ?? surroundings.Variable(name.ToLowerInvariant());
        var https = Either("HTTPS_PROXY") ?? Either("ALL_PROXY");
        var http = Either("HTTP_PROXY") ?? Either("ALL_PROXY");
        return (https ?? http) is null ? null : new(https, http, Either("NO_PROXY"));
    }

    public Uri? GetProxy(Uri destination)
    {
        if (IsBypassed(destination))
            return null;
        var withoutLogin = ProxyFor(destination)!.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        return new(withoutLogin);
    }

    public bool IsBypassed(Uri host)
    {
        var patterns = (noProxy ?? "").Split(
            ',',
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        return ProxyFor(host) is null || patterns.Any(pattern => Matches(pattern, host));
    }

    private Uri? ProxyFor(Uri destination)
    {
        if (destination.Scheme == "https")
            return secure;
        // Plain HTTP is trusted on loopback only because it stays on this machine.
        return destination.IsLoopback ? null : plain;
    }

    private static bool Matches(string pattern, Uri url)
    {
        var host = url.DnsSafeHost;
        if (pattern == "*" || IsInRange(host, pattern))
            return true;
        var port = $":{url.Port}";
        var withoutPort = pattern.EndsWith(port, StringComparison.Ordinal) ? pattern[..^port.Length] : pattern;
        var name = withoutPort.Trim('[', ']').TrimStart('*');
        if (name == "")
            return false;
        var domain = name[0] == '.' ? name : "." + name;
        return host.Equals(name, StringComparison.OrdinalIgnoreCase)
            || host.EndsWith(domain, StringComparison.OrdinalIgnoreCase);
    }

    private static bool IsInRange(string host, string pattern) =>
        IPNetwork.TryParse(pattern, out var range)
        && IPAddress.TryParse(host, out var address)
        && range.Contains(address);

    private static Uri? Parse(string? text)
    {
        if (text is null)
            return null;
        var withScheme = text.Contains("://", StringComparison.Ordinal) ? text : "http://" + text;
        if (
            Uri.TryCreate(withScheme, UriKind.Absolute, out var url)
            && url.Scheme is "http" or "https" or "socks5" or "socks4"
        )
            return url;
        throw new GoShimException(
            "a proxy variable is not a proxy's URL",
            "write HTTPS_PROXY and HTTP_PROXY as http://HOST:PORT"
        );
    }

    private static NetworkCredential? CredentialsOf(Uri? proxy)
    {
        if (proxy is null || proxy.UserInfo == "")
            return null;
        var parts = proxy.UserInfo.Split(':', 2);
        var password = parts.ElementAtOrDefault(1) ?? "";
        return new(Uri.UnescapeDataString(parts[0]), Uri.UnescapeDataString(password));
    }
}
