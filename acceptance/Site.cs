using System.Security.Cryptography;
using System.Text.Json;

namespace GoShim.Acceptance;

/// <summary>A download page with one toolchain at /dl, and a folder of goshim's releases at /releases.</summary>
public sealed class Site : IDisposable
{
    private readonly string fileName;
    private readonly byte[] archive;

    public Site(string platform)
    {
        Platform = platform;
        fileName = $"{FakeGo.Name}.{platform}{(OperatingSystem.IsWindows() ? ".zip" : ".tar.gz")}";
        archive = FakeGo.Archive();
        Server = new(Answer);
    }

    public string Platform { get; }
    public WebServer Server { get; }
    public int Downloads => Server.Requests.Count(request => request.IsArchive);

    /// <summary>Changes the answer that carries the toolchain.</summary>
    public Func<Reply, Reply> Fault { get; set; } = reply => reply;

    /// <summary>The files of the one release of goshim.</summary>
    public string ReleaseFolder { get; set; }

    public static string Sha256(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    public Reply Answer(WebRequest request) =>
        request.Path.Split('/') switch
        {
            [_, "dl", ""] => new(200, Index()),
            [_, "dl", var name] when name == fileName => Fault(new(200, archive)),
            [_, "releases", .., var name] => Reply.OfFile(Path.Join(ReleaseFolder, name)),
            _ => new(404),
        };

    public void Dispose() => Server.Dispose();

    private byte[] Index()
    {
        var file = new
        {
            filename = fileName,
            os = Platform.Split('-')[0],
            arch = Platform.Split('-')[1],
            version = FakeGo.Name,
            sha256 = Sha256(archive),
            size = archive.Length,
            kind = "archive",
        };
        var release = new
        {
            version = FakeGo.Name,
            stable = true,
            files = new[] { file },
        };
        return JsonSerializer.SerializeToUtf8Bytes(new[] { release });
    }
}
