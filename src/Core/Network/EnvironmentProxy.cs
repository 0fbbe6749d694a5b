using System.Net;
using GoShim.Core.Configuration;

namespace GoShim.Core.Network;

/// <summary>
/// Interprets HTTPS_PROXY, HTTP_PROXY and NO_PROXY as Go does, so that goshim uses the same proxy as `go`. .NET's own
/// NO_PROXY matching does not support subdomains, IP ranges or "*".
/// </summary>
public sealed class EnvironmentProxy(string? httpsProxy, string? httpProxy, string? noProxy, string? allProxy = null)
    : IWebProxy,
        ICredentials
{
    private readonly ProxyServer? secure = ProxyServer.TryParse(httpsProxy);
    private readonly ProxyServer? plain = ProxyServer.TryParse(httpProxy);
    private ProxyServer? general = ProxyServer.TryParse(allProxy);

    public ICredentials? Credentials
    {
        get => this;
        set => throw new NotSupportedException();
    }

    /// <returns>Null if none of the variables is set, which leaves the choice to the system's settings.</returns>
    public static EnvironmentProxy? From(TrackedEnvironment environment)
    {
        string? Either(string name) => environment.Variable(name) ?? environment.Variable(name.ToLowerInvariant());
        var https = Either("HTTPS_PROXY");
        var http = Either("HTTP_PROXY");
        var all = Either("ALL_PROXY");
        return (https ?? http ?? all) is null ? null : new(https, http, Either("NO_PROXY"), all);
    }

    public Uri? GetProxy(Uri destination) => ServerFor(destination)?.Url;

    public bool IsBypassed(Uri host) => ServerFor(host) is null;

    /// <summary>
    /// Supplies the login for a SOCKS proxy, and for an HTTP proxy that does not accept Basic authentication.
    /// </summary>
    public NetworkCredential? GetCredential(Uri uri, string authType) =>
        new[] { secure, plain, general }.FirstOrDefault(server => server?.Url == uri)?.Login;

    /// <returns>Null if no proxy is used for the destination.</returns>
    internal ProxyServer? ServerFor(Uri destination)
    {
        var patterns = (noProxy ?? "").Split(
            ',',
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        if (destination.IsLoopback || patterns.Any(pattern => Matches(pattern, destination)))
            return null;
        return (destination.Scheme == "https" ? secure : plain) ?? general;
    }

    /// <summary>
    /// Stops using the ALL_PROXY proxy after it fails. Go does not read ALL_PROXY, so goshim then connects as Go would.
    /// </summary>
    /// <returns>True if the destination was using that proxy, so that the request is worth sending again.</returns>
    internal bool DropGeneralProxy(Uri destination)
    {
        if (general is null || !ReferenceEquals(ServerFor(destination), general))
            return false;
        general = null;
        return true;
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
}
