using System.Diagnostics;
using GoShim.Core.Configuration;
using GoShim.Core.Processes;
using GoShim.Core.Tracing;
using GoShim.Core.Trust;

namespace GoShim.Core.Network;

/// <summary>
/// Sends single HTTP requests, through the proxy that Go would use, and times out when a server stops responding.
/// </summary>
internal sealed class Connections(TrackedEnvironment environment)
{
    private const string ProxyAuthorization = "Proxy-Authorization";

    private readonly Lazy<EnvironmentProxy?> proxy = new(() => EnvironmentProxy.From(environment));

    private HttpMessageInvoker Client =>
        field ??= new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                MaxResponseDrainSize = 0,
                ActivityHeadersPropagator = null,
                RequestHeaderEncodingSelector = (_, _) => Encoding.UTF8,
                SslOptions =
                {
                    RemoteCertificateValidationCallback = (_, _, chain, errors) => Certificates.Require(chain, errors),
                },
                Proxy = proxy.Value,
                ConnectCallback = ConnectAsync,
            }
        );

    /// <param name="asked">What was asked for, before any redirect.</param>
    /// <param name="makeRequest">
    /// Creates the request. Called again if the ALL_PROXY proxy fails and the request is resent without it.
    /// </param>
    public HttpResponseMessage Send(Address asked, Func<HttpRequestMessage> makeRequest, IdleTimeout timeout)
    {
        SystemCrypto.Require();
        ProcessLimits.StartThreadPool();
        using var request = makeRequest();
        var url = request.RequestUri!;
        var through = proxy.Value?.ServerFor(url);
        if (url.Scheme == "http" && through?.Authorization is { } login)
            request.Headers.TryAddWithoutValidation(ProxyAuthorization, login);
        var start = Stopwatch.GetTimestamp();
        try
        {
            var response = timeout.Await(token => new ValueTask<HttpResponseMessage>(Client.SendAsync(request, token)));
            Log(asked, request, $"HTTP {(int)response.StatusCode}", start);
            return response;
        }
        catch (Exception error) when (error is TransientException || ConnectionFailures.Covers(error))
        {
            Log(asked, request, $"no answer ({error.GetBaseException().GetType().Name})", start);
            if (request.Content is null && proxy.Value?.DropGeneralProxy(url) == true)
                return Send(asked, makeRequest, timeout);
            throw ConnectionFailures.Explain(error, url, through?.Url);
        }
    }

    private static void Log(Address asked, HttpRequestMessage request, string outcome, long start) =>
        DebugLog.Current?.Write(
            $"request {request.Method} {asked.LeadingTo(request.RequestUri!)}: {outcome} "
                + $"after {Stopwatch.GetElapsedTime(start).TotalMilliseconds:0} ms"
        );

    /// <summary>
    /// Opens a connection, and adds the proxy's login to a CONNECT request. Go sends the login without waiting for a
    /// challenge. .NET waits for a challenge and then prefers Negotiate, and this callback is the only place where .NET
    /// exposes its CONNECT request.
    /// </summary>
    private async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        var request = context.InitialRequestMessage;
        if (request.Method == HttpMethod.Connect && !request.Headers.Contains(ProxyAuthorization))
        {
            var destination = new Uri($"https://{request.Headers.Host}");
            if (proxy.Value?.ServerFor(destination)?.Authorization is { } login)
                request.Headers.TryAddWithoutValidation(ProxyAuthorization, login);
        }
        return await Dialer.ConnectAsync(context.DnsEndPoint, cancellation);
    }
}
