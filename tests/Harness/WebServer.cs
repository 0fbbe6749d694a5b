using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GoShim.Tests.Harness;

public sealed record WebRequest(string Method, string Target, Dictionary<string, string> Headers)
{
    public string Path => Uri.UnescapeDataString(Target.Split('?')[0]);
    public bool IsArchive =>
        Path.EndsWith(".tar.gz", StringComparison.Ordinal) || Path.EndsWith(".zip", StringComparison.Ordinal);
    public byte[] Body { get; init; } = [];
    public string this[string header] => Headers.GetValueOrDefault(header);
}

/// <summary>An answer, and the ways in which it can go wrong.</summary>
public sealed record Reply(int Status, byte[] Body = null, string Headers = "")
{
    /// <summary>Stop after this many bytes of the body: by closing, or with <see cref="Hold"/> by going silent until it is set.</summary>
    public int? StopAfter { get; init; }

    public ManualResetEventSlim Hold { get; init; }
    public long? ClaimedLength { get; init; }
    public bool OmitsLength { get; init; }
    public bool IgnoresRange { get; init; }

    /// <summary>For CONNECT: the loopback port to join the caller to.</summary>
    public int? TunnelTo { get; init; }

    public static Reply Of(string text, string type = "text/plain") =>
        new(200, Encoding.UTF8.GetBytes(text), $"Content-Type: {type}\r\n");

    public static Reply Redirect(string to) => new(302, Headers: $"Location: {to}\r\n");

    public static Reply OfFile(string path) => File.Exists(path) ? new(200, File.ReadAllBytes(path)) : new(404);
}

/// <summary>An HTTP server on loopback, with or without TLS, that is simple enough to misbehave on demand.</summary>
public sealed class WebServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource closing = new();
    private readonly Func<WebRequest, Reply> answer;
    private readonly X509Certificate2 certificate;
    private long archiveBytes;
    private int connections;

    /// <param name="answer">Gives the reply to each request, or null to hang up.</param>
    /// <param name="names">If any, it speaks TLS, with a certificate of its own for these host names.</param>
    public WebServer(Func<WebRequest, Reply> answer, params string[] names)
        : this(answer, DateTimeOffset.UtcNow.AddDays(-1), names) { }

    /// <param name="validFrom">The certificate is good for two days from then.</param>
    public WebServer(Func<WebRequest, Reply> answer, DateTimeOffset validFrom, params string[] names)
    {
        (this.answer, certificate) = (answer, names.Length == 0 ? null : Certify(names, validFrom));
        listener.Start(backlog: 128);
        new Thread(Accept) { IsBackground = true }.Start();
    }

    public int Port => field != 0 ? field : field = ((IPEndPoint)listener.LocalEndpoint).Port;
    public string Url => certificate is null ? $"http://127.0.0.1:{Port}" : $"https://localhost:{Port}";
    public string CertificatePem => certificate.ExportCertificatePem();
    public ConcurrentQueue<WebRequest> Requests { get; } = [];
    public long ArchiveBytes => Interlocked.Read(ref archiveBytes);
    public int Connections => connections;

    /// <summary>Serves a folder as any static server does.</summary>
    public static WebServer OfFolder(string folder) =>
        new(request =>
            request.Path.EndsWith('/')
                ? Reply.Of("<html>Index of</html>", "text/html")
                : Reply.OfFile(folder + request.Path)
        );

    public void Dispose()
    {
        closing.Cancel();
        listener.Dispose();
    }

    private static X509Certificate2 Certify(string[] names, DateTimeOffset validFrom)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, alternatives) = (
            new CertificateRequest("CN=goshim test CA", key, HashAlgorithmName.SHA256),
            new SubjectAlternativeNameBuilder()
        );
        Array.ForEach(names, alternatives.AddDnsName);
        request.CertificateExtensions.Add(alternatives.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        using var made = request.CreateSelfSigned(validFrom, validFrom.AddDays(2));
        // Windows cannot serve with a key that is only in memory.
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pfx), password: null);
    }

    private static void UntilDisconnected(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
            when (error
                    is IOException
                        or SocketException
                        or InvalidOperationException
                        or OperationCanceledException
                        or System.Security.Authentication.AuthenticationException
            )
        {
            // The caller left, or the test is over.
        }
    }

    private void Accept() =>
        UntilDisconnected(() =>
        {
            while (listener.AcceptTcpClient() is var client)
            {
                Interlocked.Increment(ref connections);
                new Thread(() => UntilDisconnected(() => Serve(client))) { IsBackground = true }.Start();
            }
        });

    private void Serve(TcpClient client)
    {
        using var owned = client;
        client.NoDelay = true;
        using Stream stream = certificate is null ? client.GetStream() : new SslStream(client.GetStream());
        (stream as SslStream)?.AuthenticateAsServer(certificate);
        if (ReadRequest(new BufferedStream(stream)) is not { } request)
            return;
        Requests.Enqueue(request);

        if (answer(request) is not { } reply)
            return;
        if (reply.TunnelTo is { } port)
            Tunnel(stream, port);
        else
            Send(stream, request, reply);
    }

    private static WebRequest ReadRequest(BufferedStream stream)
    {
        string ReadLine()
        {
            var line = new StringBuilder();
            while (stream.ReadByte() is >= 0 and not '\n' and var letter)
                line.Append((char)letter);
            return line.ToString().TrimEnd('\r');
        }

        if (ReadLine().Split(' ') is not [var method, var target, _])
            return null;
        Dictionary<string, string> headers = new(StringComparer.OrdinalIgnoreCase);
        while (ReadLine().Split(": ", 2) is [var name, var value])
            headers[name] = value;
        var body = new byte[int.Parse(headers.GetValueOrDefault("Content-Length", "0"))];
        stream.ReadExactly(body);
        return new(method, target, headers) { Body = body };
    }

    private static void Tunnel(Stream caller, int port)
    {
        using var far = new TcpClient("127.0.0.1", port);
        caller.Write("HTTP/1.1 200 OK\r\n\r\n"u8);
        new Thread(() => UntilDisconnected(() => caller.CopyTo(far.GetStream()))) { IsBackground = true }.Start();
        far.GetStream().CopyTo(caller);
    }

    private void Send(Stream stream, WebRequest request, Reply reply)
    {
        var (status, body, headers) = (reply.Status, (reply.Body ?? []).AsMemory(), reply.Headers);
        if (
            status == 200
            && !reply.IgnoresRange
            && request["Range"]?.Split('=', '-') is [_, var start, var end]
            && int.Parse(start) is var from
            && Math.Min(body.Length - 1, end == "" ? int.MaxValue : int.Parse(end)) is var last
        )
            (status, headers, body) =
                from >= body.Length
                    ? (416, "", default)
                    : (206, $"{headers}Content-Range: bytes {from}-{last}/{body.Length}\r\n", body[from..(last + 1)]);
        stream.Write(
            Encoding.ASCII.GetBytes(
                $"HTTP/1.1 {status} X\r\n{headers}{(reply.OmitsLength ? "" : $"Content-Length: {reply.ClaimedLength ?? body.Length}\r\n")}Connection: close\r\n\r\n"
            )
        );

        var first = Math.Min(body.Length, reply.StopAfter ?? int.MaxValue);
        Interlocked.Add(ref archiveBytes, request.IsArchive ? first : 0);
        stream.Write(body.Span[..first]);
        if (reply.Hold is null)
            return;
        reply.Hold.Wait(closing.Token);
        stream.Write(body.Span[first..]);
    }
}
