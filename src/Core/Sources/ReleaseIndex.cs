using System.Text.Json;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// An archive on the download page. The hash is empty for the oldest releases, and the size may be 0.
/// </summary>
public sealed record IndexFile(Release Release, Platform Platform, string FileName, string Sha256, long Size)
{
    public bool IsVerifiable => Sha256 != "";
}

/// <summary>
/// The download page's list. Whatever in it is not a binary archive of a well-formed release is passed over.
/// </summary>
public sealed class ReleaseIndex(IReadOnlyList<IndexFile> files)
{
    public IReadOnlyList<IndexFile> Files => files;

    /// <returns>Null if the bytes are not such a list.</returns>
    public static ReleaseIndex? TryParse(byte[] json)
    {
        using var document = JsonReading.TryParse(json, JsonValueKind.Array);
        if (document is null)
            return null;
        List<IndexFile> files = [];
        foreach (var entry in document.RootElement.Items())
        {
            if (Release.FromName(entry.Text("version")) is not { IsMicrosoft: false } release)
                continue;
            foreach (var file in entry.Items("files"))
            {
                var (name, sha256) = (file.Text("filename"), file.Text("sha256").ToLowerInvariant());
                if (
                    file.Text("kind") == "archive"
                    && Paths.IsPlainName(name)
                    && Platform.TryParse($"{file.Text("os")}-{file.Text("arch")}") is { } platform
                )
                    files.Add(
                        new(
                            release,
                            platform,
                            name,
                            Sha256.IsHex(sha256) ? sha256 : "",
                            Math.Max(0, file.Number("size"))
                        )
                    );
            }
        }
        return new(files);
    }

    public IndexFile? Find(Release release, Platform platform) =>
        files.FirstOrDefault(file => file.Release == release && file.Platform == platform);

    /// <summary>The releases that can be installed on a platform, or on any.</summary>
    public IEnumerable<Release> Releases(Platform? platform) =>
        files
            .Where(file =>
                file.IsVerifiable && (platform is null || file.Platform == platform.For(file.Release.Version))
            )
            .Select(file => file.Release)
            .Distinct();

    /// <summary>The list in go.dev's own form, newest first.</summary>
    public byte[] ToJson()
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartArray();
            foreach (
                var release in files.GroupBy(file => file.Release).OrderByDescending(group => group.Key, Release.Order)
            )
            {
                json.WriteStartObject();
                json.WriteString("version", release.Key.Name);
                json.WriteBoolean("stable", !release.Key.Version.IsPrerelease);
                json.WriteStartArray("files");
                foreach (var file in release.OrderBy(file => file.FileName, StringComparer.Ordinal))
                    Write(json, file);
                json.WriteEndArray();
                json.WriteEndObject();
            }
            json.WriteEndArray();
        }
        return [.. bytes.ToArray(), (byte)'\n'];
    }

    private static void Write(Utf8JsonWriter json, IndexFile file)
    {
        json.WriteStartObject();
        json.WriteString("filename", file.FileName);
        json.WriteString("os", file.Platform.OS);
        json.WriteString("arch", file.Platform is { OS: "linux", Arch: "arm" } ? "armv6l" : file.Platform.Arch);
        json.WriteString("version", file.Release.Name);
        json.WriteString("sha256", file.Sha256);
        json.WriteNumber("size", file.Size);
        json.WriteString("kind", "archive");
        json.WriteEndObject();
    }
}
