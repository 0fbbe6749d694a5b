using GoShim.Core.Versions;

namespace GoShim.Tests.Harness;

/// <summary>Real toolchains behind a loopback server. Which they are moves with Debian, so they are read from its folder.</summary>
public sealed record Testbed(string Url, string SumDbKey, string Folder)
{
    /// <summary>Oldest first.</summary>
    public string[] Releases => [.. Sandbox.Names(Path.Join(Folder, "goroot")).OrderBy(GoVersion.FromToolchainName)];

    /// <summary>Oldest first.</summary>
    public string[] NewestOfEachSeries => [.. Releases.GroupBy(SeriesOf).Select(series => series.Last())];

    public string Newest => Releases[^1];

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
}
