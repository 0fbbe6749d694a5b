using System.Diagnostics;
using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Tests.Harness;

/// <summary>
/// A running server of tests/Testbed: real toolchains on loopback. Which releases it has depends on when and where
/// they were fetched, so they are read from its folder.
/// </summary>
public sealed class Testbed : IDisposable
{
    private const string Script = "tests/Testbed/testbed.sh";
    private static readonly Lazy<Testbed> SharedServer = new(Start);
    private readonly Process server;

    private Testbed(Process server, string url, string sumDbKey)
    {
        this.server = server;
        Url = url;
        SumDbKey = sumDbKey;
    }

    /// <summary>Holds goroot/, with the unpacked toolchains, and www/, with the served files.</summary>
    public static string Location { get; } =
        Path.GetFullPath(Environment.GetEnvironmentVariable("GOSHIM_TESTBED") ?? "artifacts/testbed", Checkout.Root);

    public static bool HasToolchains => OperatingSystem.IsLinux() && Directory.Exists(Path.Join(Location, "goroot"));

    /// <summary>What to do where <see cref="HasToolchains"/> is false.</summary>
    public static string HowToFetch => $"run `{Script} download`";

    /// <summary>One server for the whole run. It starts on first use, and ends when this process does.</summary>
    public static Testbed Shared => SharedServer.Value;

    public string Url { get; }
    public string SumDbKey { get; }
    public string Folder { get; } = Location;

    /// <summary>Go's build cache. All tests share it, because the standard library takes long to compile.</summary>
    public string BuildCache => Path.Join(Folder, "go-cache");

    /// <summary>Oldest first.</summary>
    public string[] Releases { get; } = ListReleases();

    /// <summary>Oldest first.</summary>
    public string[] NewestOfEachSeries => [.. Releases.GroupBy(SeriesOf).Select(series => series.Last())];

    public string Newest => Releases[^1];

    /// <summary>Starts a server with its own traffic counts and checksum log.</summary>
    public static Testbed Start()
    {
        var start = new ProcessStartInfo(Checkout.PathOf(Script), ["serve"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["GOSHIM_TESTBED"] = Location;
        var server = Process.Start(start);
        var errors = server.StandardError.ReadToEndAsync();
        var url = server.StandardOutput.ReadLine();
        var sumDbKey = server.StandardOutput.ReadLine();
        if (sumDbKey is null)
            throw new InvalidOperationException($"The testbed did not start:\n{errors.Result}");
        return new(server, url, sumDbKey);
    }

    /// <summary>The releases on disk, oldest first. This starts no server.</summary>
    public static string[] ListReleases() =>
        [.. FileReader.Names(Path.Join(Location, "goroot")).OrderBy(GoVersion.FromToolchainName)];

    public static string SeriesOf(string release) => $"{GoVersion.FromToolchainName(release).Series}";

    public string NewestOf(string series) => Releases.Last(release => SeriesOf(release) == series);

    public string GoRoot(string name) => Path.Join(Folder, "goroot", name);

    /// <summary>Answers as the testbed would if it had nothing after this release.</summary>
    public Reply AsOf(string newest, WebRequest request)
    {
        var later = Releases.SkipWhile(release => release != newest).Skip(1).ToList();
        if (request.Path == "/dl/")
        {
            var index = System
                .Text.Json.Nodes.JsonNode.Parse(File.ReadAllText($"{Folder}/www/dl/index.json"))
                .AsArray();
            index.RemoveAll(release => later.Contains((string)release["version"]));
            return Reply.Of(index.ToJsonString(), "application/json");
        }
        if (request.Path != "/proxy/golang.org/toolchain/@v/list")
            return Reply.Redirect(Url + request.Target);
        var lines = File.ReadLines($"{Folder}/www{request.Path}");
        var kept = lines.Where(line =>
            !later.Exists(release => line.Contains($"-{release}.", StringComparison.Ordinal))
        );
        return Reply.Of(string.Concat(kept.Select(line => line + "\n")));
    }

    public void Dispose()
    {
        server.StandardInput.Close();
        server.WaitForExit();
        server.Dispose();
    }
}
