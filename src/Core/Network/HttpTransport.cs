using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Trust;

namespace GoShim.Core.Network;

public sealed record FetchOptions
{
    /// <summary>The answer will be believed, so no hop may be plain HTTP to another machine.</summary>
    public bool Trusted { get; init; }

    /// <summary>A token for the first host alone.</summary>
    public string? Bearer { get; init; }

    public string? Accept { get; init; }
}

/// <summary>
/// One HTTP GET, with its redirects. They are followed here so that credentials stay with the host they were meant for.
/// </summary>
internal sealed class HttpTransport(TimeSpan timeout, Surroundings surroundings)
{
    private const int BusyAttempts = 6,
        CutAttempts = 4,
        SilentAttempts = 3,
        RefusedAttempts = 3;

    private readonly Logins logins = new(surroundings);

    private HttpMessageInvoker Client =>
        field ??= new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                MaxResponseDrainSize = 0,
                ActivityHeadersPropagator = null,
                Proxy = EnvironmentProxy.From(surroundings),
            }
        );

    /// <summary>A successful answer, or a 416 to a request with an offset.</summary>
    public HttpResponseMessage Get(
        Address address,
        FetchOptions options,
        long offset,
        bool compressed,
        CancellationToken cancellation
    )
    {
        SystemCrypto.Require();
        var url = address.Url!;
        for (var redirects = 0; redirects <= Limits.Redirects; redirects++)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            request.Headers.UserAgent.ParseAdd("goshim");
            // dl.google.com has been seen to compress a .tar.gz again unless told not to.
            request.Headers.AcceptEncoding.ParseAdd(compressed ? "gzip" : "identity");
            request.Headers.Accept.TryParseAdd(options.Accept);
            request.Headers.Range = offset > 0 ? new(offset, null) : null;
            request.Headers.Authorization = logins.For(address.Url!, url, options.Bearer);

            var response = Await(
                token => new ValueTask<HttpResponseMessage>(Client.SendAsync(request, token)),
                address,
                cancellation
            );
            if (
                response.IsSuccessStatusCode
                || (offset > 0 && response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
            )
                return response;
            using (response)
                url = RedirectTarget(address, url, response, options);
        }
        throw SourceException.Unreachable($"{address} redirects more than the limit of {Limits.Redirects} times");
    }

    /// <summary>The body, as a stream that gives up when the server goes silent.</summary>
    public Stream Body(HttpResponseMessage response, Address address, CancellationToken cancellation) =>
        new TimedStream(this, response.Content.ReadAsStream(cancellation), address, cancellation);

    public static TransientException Cut() => new("the connection was cut", CutAttempts);

    private static Uri RedirectTarget(Address address, Uri from, HttpResponseMessage response, FetchOptions options)
    {
        var isRedirect = (int)response.StatusCode is 301 or 302 or 303 or 307 or 308;
        if (!isRedirect || !Uri.TryCreate(from, response.Headers.Location, out var next))
            throw Failure(address, response);

        var staysPlain = from.Scheme == "http" && next.Scheme == "http";
        var mayBePlain = !options.Trusted || Address.IsPrivate(next);
        if (next.Scheme == "https" || (staysPlain && mayBePlain))
            return next;
        throw SourceException.Rejected(
            $"{address} redirects to {next.Scheme}://{next.Authority}, which is not HTTPS",
            "tell whoever runs that server"
        );
    }

    private static Exception Failure(Address address, HttpResponseMessage response)
    {
        var status = (int)response.StatusCode;
        if (status is 404 or 410)
            return SourceException.Absent($"{address} is not there (HTTP {status})");

        var retryAfter = response.Headers.RetryAfter;
        var wait = retryAfter?.Delta ?? retryAfter?.Date - DateTimeOffset.UtcNow;
        var isRateLimit = status == 403 && wait is not null;
        if (isRateLimit || status is 408 or 429 or 500 or 502 or 503 or 504)
            return new TransientException($"the server is busy (HTTP {status})", BusyAttempts, wait);

        if (status is 401 or 403 or 407)
            return Refusal($"{address} refuses access (HTTP {status})", "give a login in the URL or in .netrc");
        return Refusal($"{address} answers HTTP {status}", hint: null);
    }

    private static SourceException Refusal(string message, string? hint) =>
        new(SourceFailure.Unreachable, message, hint) { Answered = true };

    private T Await<T>(Func<CancellationToken, ValueTask<T>> start, Address address, CancellationToken cancellation)
    {
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            var pending = start(timer.Token);
            if (pending.IsCompleted)
                return pending.Result;
            timer.CancelAfter(timeout);
            return pending.AsTask().GetAwaiter().GetResult();
        }
        catch (Exception error)
            when (error is OperationCanceledException or HttpRequestException or IOException or SocketException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw timer.IsCancellationRequested
                ? new TransientException($"no answer for {timeout.TotalSeconds:0}s", SilentAttempts, TimeSpan.Zero)
                : Explain(error, address);
        }
    }

    private static Exception Explain(Exception error, Address address) =>
        (error as HttpRequestException)?.HttpRequestError switch
        {
            HttpRequestError.SecureConnectionError when error.InnerException is AuthenticationException refusal =>
                SourceException.Unreachable(
                    $"cannot trust the connection to {address}: {refusal.Message}",
                    "if your network inspects TLS, add its CA certificate to the system's store or, "
                        + "on Linux, name it in SSL_CERT_FILE"
                ),
            HttpRequestError.NameResolutionError => new TransientException(error.Message, attempts: 1),
            HttpRequestError.ProxyTunnelError => new TransientException(error.Message, attempts: 1),
            HttpRequestError.ConnectionError => new TransientException(error.Message, RefusedAttempts),
            _ => Cut(),
        };

    private sealed class TimedStream(
        HttpTransport transport,
        Stream body,
        Address address,
        CancellationToken cancellation
    ) : ReadOnlyStream
    {
        public override int Read(byte[] buffer, int offset, int count) =>
            transport.Await(token => body.ReadAsync(buffer.AsMemory(offset, count), token), address, cancellation);

        public override int Read(Span<byte> buffer)
        {
            var bytes = new byte[buffer.Length];
            var read = Read(bytes, 0, bytes.Length);
            bytes.AsSpan(0, read).CopyTo(buffer);
            return read;
        }
    }
}
