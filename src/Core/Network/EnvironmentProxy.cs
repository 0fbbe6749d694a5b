using System.Net;
using GoShim.Core.Host;

namespace GoShim.Core.Network;

/// <summary>
/// HTTPS_PROXY, HTTP_PROXY and NO_PROXY with the meaning that Go gives them, so that goshim takes the route that `go`
/// takes. The framework's own reading has no subdomains, ranges or "*".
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

    /// <summary>For SOCKS, and for a proxy that will not take Basic.</summary>
    public NetworkCredential? GetCredential(Uri uri, string authType) =>
        new[] { secure, plain, general }.FirstOrDefault(server => server?.Url == uri)?.Login;

    /// <returns>Null if the way is direct.</returns>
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

    /// <summary>Go does not read ALL_PROXY, so where that proxy fails, goshim takes Go's route.</summary>
    /// <returns>True if that changes the route to the destination.</returns>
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
