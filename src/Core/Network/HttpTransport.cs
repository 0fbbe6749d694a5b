using System.Net;
using GoShim.Core.Configuration;

namespace GoShim.Core.Network;

public sealed record FetchOptions
{
    /// <summary>The response will be trusted, so no redirect may use plain HTTP, except to loopback.</summary>
    public bool Trusted { get; init; }

    /// <summary>A bearer token. It is sent only to the original host, not to another host after a redirect.</summary>
    public string? Bearer { get; init; }

    public string? Accept { get; init; }

    /// <summary>
    /// The caller can continue without the response, so the request gets one attempt with a short timeout.
    /// </summary>
    public bool IsOptional { get; init; }
}

/// <summary>What one GET asks for.</summary>
/// <param name="Offset">The first byte wanted.</param>
/// <param name="Compressed">True if the request allows a gzip-encoded response.</param>
internal sealed record Fetch(Address Address, FetchOptions Options, long Offset, bool Compressed)
{
    /// <summary>The last byte wanted; null for all the rest.</summary>
    public long? Last { get; init; }

    /// <summary>
    /// The URL that the address is already known to redirect to. If set, the request goes there directly.
    /// </summary>
    public Uri? Destination { get; init; }
}

/// <summary>Performs one HTTP GET, with its redirects and logins.</summary>
internal sealed class HttpTransport(Connections connections, Logins logins)
{
    private const int BusyAttempts = 6;

    /// <summary>
    /// Returns a successful response, or a 416 (Range Not Satisfiable) response to a request with an offset. Throws for
    /// any other status.
    /// </summary>
    public HttpResponseMessage Get(Fetch fetch, IdleTimeout timeout)
    {
        var response = Redirects.Follow(
            fetch.Address,
            fetch.Destination ?? fetch.Address.Url!,
            url => GetWithLogin(fetch, url, timeout),
            (from, to, _) => IsSafeRedirect(fetch, from, to) ? true : throw Redirects.NotHttps(fetch.Address, to)
        );
        var isPastTheEnd = fetch.Offset > 0 && response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable;
        if (response.IsSuccessStatusCode || isPastTheEnd)
            return response;
        using (response)
            throw Failure(fetch.Address, response);
    }

    /// <returns>Null unless the response means "retry later", such as HTTP 429 or 503.</returns>
    internal static TransientException? Busy(HttpResponseMessage response)
    {
        var status = (int)response.StatusCode;
        var wait = response.Headers.RetryAfter?.Delta ?? response.Headers.RetryAfter?.Date - DateTimeOffset.UtcNow;
        var isRateLimit = status == 403 && wait is not null;
        var isBusy = isRateLimit || status is 408 or 429 or 500 or 502 or 503 or 504;
        return isBusy ? new($"the server is busy (HTTP {status})", BusyAttempts, wait) : null;
    }

    private static SourceException Refusal(string message, string? hint, bool isForbidden = false) =>
        new(SourceFailure.Unreachable, message, hint) { Answered = true, IsForbidden = isForbidden };

    /// <summary>
    /// Sends the request. As in Go, after a 4xx response GOAUTH may supply a new credential, and the request is then
    /// retried once.
    /// </summary>
    private HttpResponseMessage GetWithLogin(Fetch fetch, Uri url, IdleTimeout timeout)
    {
        var response = connections.Send(fetch.Address, () => RequestFor(fetch, url), timeout);
        var isRefusal = (int)response.StatusCode is >= 400 and < 500 and not 416;
        var hasOwnLogin = Logins.Given(fetch.Address.Url!, url, fetch.Options.Bearer) is not null;
        if (!isRefusal || fetch.Destination is not null || hasOwnLogin || !logins.Renew(url, response))
            return response;
        response.Dispose();
        response = connections.Send(fetch.Address, () => RequestFor(fetch, url), timeout);
        logins.Conclude(response.StatusCode);
        return response;
    }

    private HttpRequestMessage RequestFor(Fetch fetch, Uri url)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.UserAgent.ParseAdd("goshim");
        // dl.google.com has been seen to compress a .tar.gz again unless told not to.
        request.Headers.AcceptEncoding.ParseAdd(fetch.Compressed ? "gzip" : "identity");
        request.Headers.Accept.TryParseAdd(fetch.Options.Accept);
        request.Headers.Range = fetch.Offset > 0 || fetch.Last is not null ? new(fetch.Offset, fetch.Last) : null;
        logins.For(fetch.Address.Url!, url, fetch.Options.Bearer)?.AddTo(request);
        return request;
    }

    private static bool IsSafeRedirect(Fetch fetch, Uri from, Uri to)
    {
        var staysPlain = from.Scheme == "http" && to.Scheme == "http";
        var mayBePlain = !fetch.Options.Trusted || Address.IsPrivate(to);
        return to.Scheme == "https" || (staysPlain && mayBePlain);
    }

    private Exception Failure(Address address, HttpResponseMessage response)
    {
        var status = (int)response.StatusCode;
        if (Busy(response) is { } busy)
            return busy;
        return status switch
        {
            404 or 410 => SourceException.Absent($"{address} is not there (HTTP {status})"),
            401 or 403 => Refusal(
                $"{address} refuses access (HTTP {status}){logins.Trouble}",
                "give a login in the URL, in .netrc or through GOAUTH",
                isForbidden: status == 403
            ),
            407 => Refusal($"the proxy refuses access to {address} (HTTP 407)", ConnectionFailures.ProxyLoginHint),
            _ => Refusal($"{address} answers HTTP {status}", hint: null),
        };
    }
}
