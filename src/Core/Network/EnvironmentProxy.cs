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
        var (https, http) = (Either("HTTPS_PROXY") ?? Either("ALL_PROXY"), Either("HTTP_PROXY") ?? Either("ALL_PROXY"));
        return (https ?? http) is null ? null : new(https, http, Either("NO_PROXY"));
    }

    public Uri? GetProxy(Uri destination) =>
        IsBypassed(destination)
            ? null
            : new(
                (destination.Scheme == "https" ? secure : plain)!.GetComponents(
                    UriComponents.SchemeAndServer,
                    UriFormat.UriEscaped
                )
            );

    // Plain HTTP is trusted on loopback only because it stays on this machine.
    public bool IsBypassed(Uri host) =>
        (host.Scheme == "https" ? secure is null : plain is null || host.IsLoopback)
        || (noProxy ?? "")
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Any(pattern => Matches(pattern, host));

    private static bool Matches(string pattern, Uri url)
    {
        var host = url.DnsSafeHost;
        if (
            pattern == "*"
            || (
                IPNetwork.TryParse(pattern, out var range)
                && IPAddress.TryParse(host, out var address)
                && range.Contains(address)
            )
        )
            return true;
        var port = $":{url.Port}";
        var name = (pattern.EndsWith(port, StringComparison.Ordinal) ? pattern[..^port.Length] : pattern)
            .Trim('[', ']')
            .TrimStart('*');
        return name != ""
            && (
                host.Equals(name, StringComparison.OrdinalIgnoreCase)
                || host.EndsWith(name[0] == '.' ? name : "." + name, StringComparison.OrdinalIgnoreCase)
            );
    }

    private static Uri? Parse(string? text) =>
        text is null ? null
        : Uri.TryCreate(
            text.Contains("://", StringComparison.Ordinal) ? text : "http://" + text,
            UriKind.Absolute,
            out var url
        ) && url.Scheme is "http" or "https" or "socks5" or "socks4"
            ? url
        : throw new GoShimException(
            "a proxy variable is not a proxy's URL",
            "write HTTPS_PROXY and HTTP_PROXY as http://HOST:PORT"
        );

    private static NetworkCredential? CredentialsOf(Uri? proxy) =>
        proxy is { UserInfo: not "" } && proxy.UserInfo.Split(':', 2) is var parts
            ? new(Uri.UnescapeDataString(parts[0]), Uri.UnescapeDataString(parts.ElementAtOrDefault(1) ?? ""))
            : null;
}
