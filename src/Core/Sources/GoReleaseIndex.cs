using System.Text.Json;
using GoShim.Core.Files;
using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// An archive on the download page. The hash is empty for the oldest releases, and the size may be 0.
/// </summary>
public sealed record IndexFile(GoRelease Release, Platform Platform, string FileName, string Sha256, long Size)
{
    public bool IsVerifiable => Sha256 != "";

    public Build Build => new(Release, Platform);
}

/// <summary>
/// The download page's list of releases. Entries that are not binary archives of a well-formed release are ignored.
/// </summary>
public sealed class GoReleaseIndex(IReadOnlyList<IndexFile> files)
{
    public IReadOnlyList<IndexFile> Files => files;

    /// <returns>Null if the bytes are not such a list.</returns>
    public static GoReleaseIndex? TryParse(byte[] json)
    {
        using var document = JsonReading.TryParse(json, JsonValueKind.Array);
        if (document is null)
            return null;
        List<IndexFile> files = [];
        foreach (var entry in document.RootElement.Items())
        {
            if (GoRelease.FromName(entry.Text("version")) is not { IsMicrosoft: false } release)
                continue;
            files.AddRange(entry.Items("files").Select(file => ReadFile(release, file)).OfType<IndexFile>());
        }
        return new(files);
    }

    public IndexFile? Find(GoRelease release, Platform platform) =>
        files.FirstOrDefault(file => file.Release == release && file.Platform == platform);

    /// <summary>The releases that can be installed on a platform, or on any.</summary>
    public List<GoRelease> Releases(Platform? platform) =>
        [
            .. files
                .Where(file => file.IsVerifiable && file.Build.Suits(platform))
                .Select(file => file.Release)
                .Distinct(),
        ];

    private static IndexFile? ReadFile(GoRelease release, JsonElement file)
    {
        var name = file.Text("filename");
        var platform = Platform.TryParse($"{file.Text("os")}-{file.Text("arch")}");
        if (file.Text("kind") != "archive" || !Paths.IsPlainName(name) || platform is null)
            return null;
        var sha256 = file.Text("sha256").ToLowerInvariant();
        return new(release, platform, name, Sha256.IsHex(sha256) ? sha256 : "", Math.Max(0, file.Number("size")));
    }
}
