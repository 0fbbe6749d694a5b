using System.Collections.Concurrent;
using System.Text.Json;
using GoShim.Core.Versions;

namespace GoShim.Tests.Harness;

/// <summary>A download page at /dl, a mirror at /mirror, a module proxy at /proxy and a checksum database at /sumdb, all of fake toolchains.</summary>
public sealed class FakeSite : IDisposable
{
    private static readonly string[] UsualReleases =
    [
        "go1.19.8",
        "go1.20",
        "go1.20.14",
        "go1.21.0",
        "go1.21.13",
        "go1.22rc1",
        "go1.22.0",
        "go1.22.3",
        "go1.22.12",
        "go1.23.0",
        "go1.23.5",
        "go1.24rc1",
    ];

    /// <summary>Every test has a site of its own, so the usual releases are packed only once.</summary>
    private static readonly Lazy<PackedRelease[]> PackedUsualReleases = new(() =>
        [.. UsualReleases.Select(name => PackedRelease.Of(name, FakeGo.Files(name)))]
    );

    private readonly ConcurrentDictionary<string, (string Release, string Platform, byte[] Bytes)> archives = [];

    /// <summary>Starts a site that has no release yet.</summary>
    public FakeSite() => Server = new(Answer);

    public WebServer Server { get; }
    public string Url => Server.Url;
    public FakeSumDb SumDb { get; } = new();

    /// <summary>Served by path, ahead of everything else.</summary>
    public ConcurrentDictionary<string, byte[]> Files { get; } = [];

    /// <summary>Sees each honest reply, and may return another.</summary>
    public Func<WebRequest, Reply, Reply> Fault { get; set; }

    public int Downloads => Server.Requests.Count(request => request.IsArchive);

    /// <summary>Starts a site with releases from go1.19.8 to go1.24rc1.</summary>
    public static FakeSite WithUsualReleases()
    {
        var site = new FakeSite();
        Array.ForEach(PackedUsualReleases.Value, site.Publish);
        return site;
    }

    public static string FileName(string name) => $"{name}.{FakeGo.Platform}.tar.gz";

    public byte[] Archive(string name) => archives[FileName(name)].Bytes;

    public void Publish(string name, Dictionary<string, byte[]> files = null) =>
        Publish(PackedRelease.Of(name, files ?? FakeGo.Files(name)));

    /// <summary>Lists these bytes, with their true hash, as the release's archive.</summary>
    public void PublishArchive(string name, byte[] bytes, string ending = ".tar.gz", string platform = null)
    {
        archives.TryRemove(platform is null ? FileName(name) : "", out _);
        archives[$"{name}.{platform ?? FakeGo.Platform}{ending}"] = (name, platform ?? FakeGo.Platform, bytes);
    }

    /// <summary>Publishes a revision of Microsoft's build, such as 1.23.5-1, as the newest of its release and its series.</summary>
    public void PublishMicrosoft(string version)
    {
        var files = FakeGo.Files("go" + version.Split('-')[0]);
        (files["go.env"], files["MICROSOFT_REVISION"]) = (
            "# Microsoft\nGOTOOLCHAIN=local\n"u8.ToArray(),
            Encoding.UTF8.GetBytes(version.Split('-')[1])
        );
        var (path, platform) = ($"/elsewhere/go.2024.{version}.tar.gz", Platform.Current);
        Files[path] = FakeGo.TarGz(files);
        object[] arches =
        [
            new { url = Url + "/source.tar.gz", sha256 = new string('0', 64) },
            new
            {
                url = Url + path,
                sha256 = FakeGo.Sha256(Files[path]),
                env = new { GOOS = platform.OS, GOARCH = platform.Arch },
            },
        ];
        foreach (var spelling in new[] { version, version.Split('-')[0], version[..version.LastIndexOf('.')] })
            Files[$"/microsoft/go{spelling}.assets.json"] = JsonSerializer.SerializeToUtf8Bytes(
                new { version, arches }
            );
    }

    /// <summary>Applies a fault to the downloads of archives alone.</summary>
    public void OnArchives(Func<Reply, Reply> fault) =>
        Fault = (request, reply) => request.IsArchive ? fault(reply) : reply;

    public Reply Honest(WebRequest request) =>
        request.Path switch
        {
            _ when request.Method == "CONNECT" => new(403),
            var path when Files.TryGetValue(path, out var bytes) => new(200, bytes),
            "/dl/" => new(200, Index(all: request.Target.Contains("include=all", StringComparison.Ordinal))),
            var path
                when path.Split('/') is [_, "dl" or "mirror", var name]
                    && archives.TryGetValue(name, out var archive) => new(200, archive.Bytes),
            "/proxy/golang.org/toolchain/@v/list" => Reply.Of(ProxyList()),
            var path
                when path.Replace($"/proxy/sumdb/{FakeSumDb.Name}/", "/sumdb/").Split("/sumdb/") is ["", var rest] =>
                SumDb.Answer(rest) is { } answer ? new(200, answer) : new(404),
            _ => new(404),
        };

    public void Dispose() => Server.Dispose();

    private Reply Answer(WebRequest request)
    {
        var honest = Honest(request);
        return Fault?.Invoke(request, honest) ?? honest;
    }

    /// <summary>Publishes copies of the bytes, because a test may damage them in place.</summary>
    private void Publish(PackedRelease release)
    {
        var moduleVersion = FakeGo.ModuleVersion(release.Name);
        PublishArchive(release.Name, [.. release.Archive]);
        Files[$"/proxy/golang.org/toolchain/@v/{moduleVersion}.zip"] = [.. release.Module];
        SumDb.Hashes[$"golang.org/toolchain@{moduleVersion}"] = release.ModuleHash;
    }

    /// <summary>Like the public proxy's, it has the newest release for platforms that nobody here uses.</summary>
    private string ProxyList()
    {
        string[] systems = ["plan9", "netbsd", "openbsd", "freebsd"];
        string[] processors = ["386", "amd64", "arm"];
        var versions = SumDb.Hashes.Keys.Select(key => key.Split('@')[1]).ToList();
        var newest = versions
            .Select(version => version["v0.0.1-".Length..version.LastIndexOf('.')])
            .MaxBy(GoVersion.FromToolchainName);
        var others = systems.SelectMany(os => processors.Select(arch => $"v0.0.1-{newest}.{os}-{arch}"));
        return string.Concat(versions.Concat(others).Select(version => version + "\n"));
    }

    private byte[] Index(bool all)
    {
        var releases = archives
            .GroupBy(archive => GoVersion.FromToolchainName(archive.Value.Release))
            .OrderByDescending(group => group.Key)
            .ToList();
        return JsonSerializer.SerializeToUtf8Bytes(
            (
                all
                    ? releases
                    : releases.Where(group => !group.Key.IsPrerelease).DistinctBy(group => group.Key.Series).Take(2)
            ).Select(group => new
            {
                version = group.Key.Name,
                stable = !group.Key.IsPrerelease,
                files = group.Select(archive => new
                {
                    filename = archive.Key,
                    os = archive.Value.Platform.Split('-')[0],
                    arch = archive.Value.Platform.Split('-')[1],
                    version = group.Key.Name,
                    sha256 = FakeGo.Sha256(archive.Value.Bytes),
                    size = archive.Value.Bytes.Length,
                    kind = "archive",
                }),
            })
        );
    }

    private sealed record PackedRelease(string Name, byte[] Archive, byte[] Module, string ModuleHash)
    {
        public static PackedRelease Of(string name, Dictionary<string, byte[]> files)
        {
            var (module, hash) = FakeGo.Module(name, files);
            return new(name, FakeGo.TarGz(files), module, hash);
        }
    }
}
