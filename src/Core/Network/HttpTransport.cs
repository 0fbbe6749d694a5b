using System.Net;
using GoShim.Core.Configuration;

namespace GoShim.Core.Network;

public sealed record FetchOptions
{
    /// <summary>The answer will be believed, so no hop may be plain HTTP to another machine.</summary>
    public bool Trusted { get; init; }

    /// <summary>A token for the first host alone.</summary>
    public string? Bearer { get; init; }

    public string? Accept { get; init; }

    /// <summary>The caller can do without the answer, so it is worth one short try.</summary>
    public bool IsOptional { get; init; }
}

/// <summary>What one GET asks for.</summary>
/// <param name="Offset">The first byte wanted.</param>
/// <param name="Compressed">True if the server is invited to compress it.</param>
internal sealed record Fetch(Address Address, FetchOptions Options, long Offset, bool Compressed)
{
    /// <summary>The last byte wanted; null for all the rest.</summary>
    public long? Last { get; init; }

    /// <summary>Where the address is known to redirect to.</summary>
    public Uri? Destination { get; init; }
}

/// <summary>
/// One HTTP GET, with its redirects. They are followed here so that credentials stay with the host they were meant for.
/// </summary>
internal sealed class HttpTransport(Connections connections, Logins logins)
{
    private const int BusyAttempts = 6;

    /// <summary>A successful answer, or a 416 to a request with an offset.</summary>
    public HttpResponseMessage Get(Fetch fetch, IdleTimeout timeout)
    {
        var url = fetch.Destination ?? fetch.Address.Url!;
        for (var redirects = 0; redirects <= Limits.Redirects; redirects++)
        {
            var response = GetWithLogin(fetch, url, timeout);
            var isPastTheEnd = fetch.Offset > 0 && response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable;
            if (response.IsSuccessStatusCode || isPastTheEnd)
                return response;
            using (response)
                url = RedirectTarget(fetch, url, response);
        }
        throw TooManyRedirects(fetch.Address);
    }

    /// <returns>Null if the answer is no redirect.</returns>
    internal static Uri? RedirectOf(Uri from, HttpResponseMessage response)
    {
        var isRedirect = (int)response.StatusCode is 301 or 302 or 303 or 307 or 308;
        return isRedirect && Uri.TryCreate(from, response.Headers.Location, out var next) ? next : null;
    }

    internal static SourceException TooManyRedirects(Address address) =>
        SourceException.Unreachable($"{address} redirects more than the limit of {Limits.Redirects} times");

    internal static SourceException NotHttps(Address address, Uri next) =>
        SourceException.Rejected(
            $"{address} redirects to {next.Scheme}://{next.Authority}, which is not HTTPS",
            "tell whoever runs that server"
        );

    /// <returns>Null unless the answer says to come back later.</returns>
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

    /// <summary>As in Go, a refusal gives GOAUTH one more turn.</summary>
    private HttpResponseMessage GetWithLogin(Fetch fetch, Uri url, IdleTimeout timeout)
    {
        var response = connections.Send(() => RequestFor(fetch, url), timeout);
        var isRefusal = (int)response.StatusCode is >= 400 and < 500 and not 416;
        var hasOwnLogin = Logins.Given(fetch.Address.Url!, url, fetch.Options.Bearer) is not null;
        if (!isRefusal || fetch.Destination is not null || hasOwnLogin || !logins.Renew(url, response))
            return response;
        response.Dispose();
        response = connections.Send(() => RequestFor(fetch, url), timeout);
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

    private Uri RedirectTarget(Fetch fetch, Uri from, HttpResponseMessage response)
    {
        var next = RedirectOf(from, response) ?? throw Failure(fetch.Address, response);
        var staysPlain = from.Scheme == "http" && next.Scheme == "http";
        var mayBePlain = !fetch.Options.Trusted || Address.IsPrivate(next);
        return next.Scheme == "https" || (staysPlain && mayBePlain) ? next : throw NotHttps(fetch.Address, next);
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
