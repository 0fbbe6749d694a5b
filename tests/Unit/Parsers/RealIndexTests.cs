using System.Text.Json.Nodes;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Tests.Parsers;

public sealed class RealIndexTests
{
    private static byte[] Sample => File.ReadAllBytes(Needs.Sample("go-dl-all.json"));

    [Fact]
    public void Every_verifiable_archive_is_found_under_the_platform_that_its_name_gives()
    {
        var index = GoReleaseIndex.TryParse(Sample);
        var archives = JsonNode
            .Parse(Sample)
            .AsArray()
            .Where(release => (string)release["version"] is not ("go1" or "go1.9.2rc2"))
            .SelectMany(release => release["files"].AsArray())
            .Where(file => (string)file["kind"] == "archive" && (string)file["sha256"] != "")
            .ToList();
        Assert.True(archives.Count > 6000);
        foreach (var file in archives)
        {
            var (name, version) = ((string)file["filename"], (string)file["version"]);
            var found = index.Find(
                GoRelease.FromName(version),
                Platform.TryParse(name[(version.Length + 1)..].Split('.')[0])
            );
            // go1.21rc2 lists the same bytes for Linux as both arm and armv6l.
            Assert.Equal(
                (name.Replace("21rc2.linux-armv6l", "21rc2.linux-arm"), (string)file["sha256"]),
                (found?.FileName, found?.Sha256)
            );
        }
    }

    [Theory]
    [InlineData("stable", "linux-amd64", "go1.27.0")]
    [InlineData("oldstable", "darwin-arm64", "go1.26.7")]
    [InlineData("1.20", "windows-amd64", "go1.20.14")]
    [InlineData("stable", "windows-arm", "go1.23.12")]
    [InlineData("1.15", "darwin-arm64", "go1.15.15")]
    public void A_moving_request_means_the_newest_release_that_the_platform_has(
        string request,
        string platform,
        string release
    ) =>
        Assert.Equal(
            release,
            Request.TryParse(request).Pick(GoReleaseIndex.TryParse(Sample).Releases(Platform.TryParse(platform))).Name
        );
}
