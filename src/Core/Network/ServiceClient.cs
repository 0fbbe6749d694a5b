using System.Security.Cryptography;
using GoShim.Core.Configuration;
using GoShim.Core.Processes;
using GoShim.Core.Text;

namespace GoShim.Core.Network;

/// <summary>
/// Calls the services that product releases are published to. A GET is retried and follows redirects. Any other method
/// may have taken effect even if its response was lost, so it is sent again only when the service asks for that: with a
/// rate limit's Retry-After, or with a redirect to the same host.
/// </summary>
public sealed class ServiceClient(
    Settings settings,
    GoEnvironment go,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <summary>
    /// The factor by which the idle timeout is multiplied for an upload. A server may need time to process a large file
    /// before it responds.
    /// </summary>
    private const int UploadTimeoutFactor = 4;
    private const int UploadBuffer = 256 << 10;

    private readonly Connections connections = new(environment);
    private readonly Logins logins = new(go, environment);
    private readonly Retries retries = new(reporter);

    private IdleTimeout IdleTimeout => new(settings.Timeout, Interruption.Token);

    /// <summary>
    /// Returns the response even if it has an error status. Throws if no final response is received, as after a
    /// connection failure or when the retries run out.
    /// </summary>
    public ServiceAnswer Call(ServiceRequest request)
    {
        RequireAllowed(request.Address);
        return request.Method == HttpMethod.Get
            ? Get(request, Read)
            : retries.Run(request.Address, () => Change(request), () => 0, Interruption.Token);
    }

    /// <summary>Downloads a file, and keeps only its hash.</summary>
    public ServiceAnswer Hash(ServiceRequest request)
    {
        RequireAllowed(request.Address);
        return Get(request, response =>
            response.IsSuccessStatusCode ? HashOf(response, request.Address) : Read(response)
        );
    }

    private static HttpContent? ContentOf(ServiceRequest request, UploadStream? upload)
    {
        if (request.Json is not null)
            return new ByteArrayContent(Encoding.UTF8.GetBytes(JsonWriting.Format(request.Json)))
            {
                Headers = { ContentType = new("application/json") },
            };
        if (upload is null)
            return null;
        var file = new StreamContent(upload, UploadBuffer)
        {
            Headers = { ContentLength = upload.Size, ContentType = new("application/octet-stream") },
        };
        return request.Upload!.FormField is { } field
            ? AsForm(file, field, Path.GetFileName(request.Upload.Path), upload.Size)
            : file;
    }

    /// <summary>
    /// Builds a multipart form with an explicit Content-Length. Without it, .NET would send the form with chunked
    /// encoding, which some servers refuse.
    /// </summary>
    private static MultipartFormDataContent AsForm(HttpContent file, string field, string fileName, long size)
    {
        var boundary = Convert.ToHexStringLower(RandomNumberGenerator.GetBytes(16));
        MultipartFormDataContent FormOf(HttpContent content)
        {
            content.Headers.ContentType = new("application/octet-stream");
            content.Headers.ContentLength = null;
            content.Headers.ContentDisposition = new("form-data")
            {
                Name = $"\"{field}\"",
                FileName = $"\"{fileName}\"",
            };
            return new(boundary) { content };
        }

        using var empty = FormOf(new ByteArrayContent([]));
        var form = FormOf(file);
        form.Headers.ContentLength = empty.Headers.ContentLength + size;
        return form;
    }

    private void RequireAllowed(Address address)
    {
        if (settings.IsOn(Setting.Offline))
            throw new GoShimException(
                $"{settings.Describe(Setting.Offline)} is on",
                settings.HowToChange(Setting.Offline, "turn it off to publish")
            );
        if (address.Url is not { } url || !Address.IsPrivate(url))
            throw new GoShimException(
                $"{address} is not an https URL",
                "a release and its token go over HTTPS, or to loopback"
            );
    }

    /// <summary>A change is repeated only at the same host, and only for a redirect that keeps its method.</summary>
    private static bool Follows(ServiceRequest request, Uri from, Uri to, int status)
    {
        var mayRepeat =
            request.Method == HttpMethod.Get || (status is 301 or 307 or 308 && Logins.IsSameHost(from, to));
        if (mayRepeat && !Address.IsPrivate(to))
            throw Redirects.NotHttps(request.Address, to);
        return mayRepeat;
    }

    private static HttpResponseMessage Send(ServiceRequest request, Func<Uri, HttpResponseMessage> sendTo) =>
        Redirects.Follow(request.Address, request.Address.Url!, sendTo, (from, to, status) =>
            Follows(request, from, to, status)
        );

    private ServiceAnswer Change(ServiceRequest request)
    {
        UploadStream? upload = null;
        HttpResponseMessage SendTo(Uri url)
        {
            upload?.Dispose();
            upload = request.Upload is null ? null : new(request.Upload.Path, reporter);
            return connections.Send(request.Address, () => MessageFor(request, url, upload), TimeoutFor(upload));
        }

        ServiceAnswer answer;
        TransientException? busy;
        try
        {
            using var response = Send(request, SendTo);
            answer = Read(response);
            busy = HttpTransport.Busy(response);
        }
        catch (TransientException failure)
        {
            throw SourceException.Unreachable(
                $"cannot {request.Method} {request.Address}: {failure.Message}",
                failure.Hint
            );
        }
        finally
        {
            upload?.Dispose();
        }
        return busy is { Wait: not null } && answer.Status is 403 or 429 ? throw busy : answer;
    }

    private IdleTimeout TimeoutFor(UploadStream? upload)
    {
        if (upload is null)
            return IdleTimeout;
        return IdleTimeout with { Silence = settings.Timeout * UploadTimeoutFactor, Sent = () => upload.Sent };
    }

    private ServiceAnswer Get(ServiceRequest request, Func<HttpResponseMessage, ServiceAnswer> read) =>
        retries.Run(request.Address, () => GetOnce(request, read), () => 0, Interruption.Token);

    private ServiceAnswer GetOnce(ServiceRequest request, Func<HttpResponseMessage, ServiceAnswer> read)
    {
        using var response = Send(request, url =>
            connections.Send(request.Address, () => MessageFor(request, url, upload: null), IdleTimeout)
        );
        return HttpTransport.Busy(response) is { } busy ? throw busy : read(response);
    }

    private HttpRequestMessage MessageFor(ServiceRequest request, Uri url, UploadStream? upload)
    {
        var message = new HttpRequestMessage(request.Method, url) { Content = ContentOf(request, upload) };
        message.Headers.UserAgent.ParseAdd("goshim");
        new Credential(request.Headers).AddTo(message);
        var first = request.Address.Url!;
        if (request.Token is null)
            logins.For(first, url, bearer: null)?.AddTo(message);
        else if (Logins.IsSameHost(first, url))
            new Credential([request.Token]).AddTo(message);
        return message;
    }

    private ServiceAnswer Read(HttpResponseMessage response)
    {
        using var content = GzipEncodedBody.Decoded(response, IdleTimeout);
        var address = Address.Parse(response.RequestMessage!.RequestUri!.AbsoluteUri);
        return new((int)response.StatusCode, Fetcher.ReadAll(content, declared: 0, Limits.Listing, address));
    }

    private ServiceAnswer HashOf(HttpResponseMessage response, Address address)
    {
        var body = IdleTimeout.BodyOf(response);
        if (GzipEncodedBody.IsGzipEncoded(response))
        {
            var labelled = new GzipEncodedBody(body);
            body = labelled.IsWrapping(address.FileName) ? labelled.Unwrapped() : labelled;
        }
        return new((int)response.StatusCode, []) { Sha256 = Convert.ToHexStringLower(SHA256.HashData(body)) };
    }
}
