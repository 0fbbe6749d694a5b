using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using GoShim.Core.Processes;

namespace GoShim.Core.Network;

/// <summary>
/// Explains in plain words why a connection failed, and decides how many attempts that kind of failure gets.
/// </summary>
internal static class ConnectionFailures
{
    public const string ProxyLoginHint =
        "give its login in the variable, as in HTTPS_PROXY=http://USER:PASSWORD@HOST:PORT";
    private const int CutAttempts = 4;
    private const int RefusedAttempts = 3;

    public static bool Covers(Exception error) => error is HttpRequestException or IOException or SocketException;

    public static TransientException Cut() => new("the connection was cut", CutAttempts);

    /// <param name="proxy">Null if no proxy was used.</param>
    public static Exception Explain(Exception error, Uri url, Uri? proxy)
    {
        if (OutOfResourcesException.Behind(error) is { } exhausted)
            return exhausted;
        if (error is not HttpRequestException failure)
            return error as TransientException ?? Cut();
        var peer = proxy is null ? url.Authority : $"the proxy {proxy.Authority}";
        var cause = failure.GetBaseException();
        return failure.HttpRequestError switch
        {
            HttpRequestError.NameResolutionError => NoAddress(proxy ?? url, cause),
            // .NET has no socket error to give if it cannot open the descriptor that watches its sockets.
            HttpRequestError.ConnectionError when cause is not SocketException && ProcessLimits.AllowFewDescriptors =>
                OutOfResourcesException.OfDescriptors(error),
            HttpRequestError.ConnectionError => new TransientException(
                $"cannot connect to {peer}: {cause.Message}",
                RefusedAttempts
            ),
            HttpRequestError.SecureConnectionError => NoTls(url, failure),
            HttpRequestError.ProxyTunnelError or HttpRequestError.UserAuthenticationError => NoTunnel(
                peer,
                url,
                failure
            ),
            HttpRequestError.InvalidResponse => new TransientException($"{peer} does not answer in HTTP", attempts: 1),
            _ => Cut(),
        };
    }

    private static TransientException NoAddress(Uri url, Exception cause)
    {
        var isUnknown = cause is SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.NoData };
        var why = isUnknown ? "no such host" : "no DNS server answers";
        return new($"cannot look up {url.Host}: {why}", attempts: 1);
    }

    private static Exception NoTls(Uri url, HttpRequestException failure)
    {
        if (failure.GetBaseException() is UntrustedCertificateException untrusted)
            return SourceException.Unreachable(
                $"cannot trust the connection to {url.Scheme}://{url.Authority}: {untrusted.Message}",
                untrusted.Hint
            );
        var handshake = $"the TLS handshake with {url.Authority} failed";
        if (failure.InnerException is not AuthenticationException refusal)
        {
            return new TransientException($"{handshake}: the other side closed the connection", CutAttempts)
            {
                Hint = "a firewall may forbid that host, or the port may not speak TLS",
            };
        }
        // .NET itself rejects bytes that are not TLS. Any other refusal wraps an error of the system's TLS library.
        var isNotTls = refusal.InnerException is null;
        var why = isNotTls ? "the server on that port does not use TLS" : refusal.GetBaseException().Message;
        return SourceException.Unreachable($"{handshake}: {why}", "check the URL's scheme and port, and HTTPS_PROXY");
    }

    private static TransientException NoTunnel(string peer, Uri url, HttpRequestException failure)
    {
        var wantsLogin =
            failure.StatusCode == HttpStatusCode.ProxyAuthenticationRequired
            || failure.HttpRequestError == HttpRequestError.UserAuthenticationError;
        if (wantsLogin)
            return new($"{peer} requires a login, or refused the one given (HTTP 407)", attempts: 1)
            {
                Hint = ProxyLoginHint,
            };
        var why = failure.StatusCode is { } status ? $"HTTP {(int)status}" : failure.GetBaseException().Message;
        return new($"{peer} refused a connection to {url.Host} ({why})", attempts: 1);
    }
}
