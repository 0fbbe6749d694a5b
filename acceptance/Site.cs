using System.Security.Cryptography;
using System.Text.Json;

namespace GoShim.Acceptance;

/// <summary>A download page with two patches of one series at /dl, and a folder of goshim's releases at /releases.</summary>
public sealed class Site : IDisposable
{
    private readonly Dictionary<string, byte[]> archives;

    public Site(string platform)
    {
        Platform = platform;
        archives = new[] { FakeGo.Name, FakeGo.OlderName }.ToDictionary(name => name, FakeGo.Archive);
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
            [_, "dl", var name]
                when archives.Keys.FirstOrDefault(release => FileName(release) == name) is { } release => Fault(
                new(200, archives[release])
            ),
            [_, "releases", .., var name] => Reply.OfFile(Path.Join(ReleaseFolder, name)),
            _ => new(404),
        };

    public void Dispose() => Server.Dispose();

    private string FileName(string release) =>
        $"{release}.{Platform}{(OperatingSystem.IsWindows() ? ".zip" : ".tar.gz")}";

    private byte[] Index() => JsonSerializer.SerializeToUtf8Bytes(archives.Keys.Select(Entry));

    private object Entry(string name)
    {
        var archive = archives[name];
        var file = new
        {
            filename = FileName(name),
            os = Platform.Split('-')[0],
            arch = Platform.Split('-')[1],
            version = name,
            sha256 = Sha256(archive),
            size = archive.Length,
            kind = "archive",
        };
        return new
        {
            version = name,
            stable = true,
            files = new[] { file },
        };
    }
}
