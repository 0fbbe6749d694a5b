using System.Text.Json;
using System.Text.Json.Nodes;
using GoShim.Core.Files;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// A mirror's index.json, in go.dev's form, while archives are added to it. Every other entry stays as it is, also
/// those that goshim has no use for, such as installers.
/// </summary>
public sealed class MirrorIndex
{
    private readonly JsonArray releases;
    private readonly GoReleaseIndex listed;

    private MirrorIndex(JsonArray releases, GoReleaseIndex listed)
    {
        this.releases = releases;
        this.listed = listed;
    }

    /// <summary>A file that does not exist is an empty index.</summary>
    public static MirrorIndex Read(string path)
    {
        if (FileReader.Read(path, Limits.Listing) is not { } bytes)
            return new([], new([]));
        using var document = JsonReading.TryParse(bytes, JsonValueKind.Array);
        if (document is null || document.RootElement.Items().Any(entry => entry.Text("version") == ""))
            throw new GoShimException(
                $"{path} is not a list of Go releases",
                "choose another folder, or remove that file"
            );
        return new(JsonArray.Create(document.RootElement.Clone())!, GoReleaseIndex.TryParse(bytes)!);
    }

    /// <summary>Lists the file, in place of any entry with its name.</summary>
    /// <returns>False if it was listed already.</returns>
    public bool Add(IndexFile file)
    {
        if (listed.Files.Contains(file))
            return false;
        var release = EntryOf(file.Release);
        if (release["files"] is not JsonArray files)
            release["files"] = files = [];
        files.RemoveAll(other => TextOf(other, "filename") == file.FileName);
        var before = files.TakeWhile(other => string.CompareOrdinal(TextOf(other, "filename"), file.FileName) < 0);
        files.Insert(before.Count(), JsonOf(file));
        return true;
    }

    public string ToJson() => JsonWriting.Format(releases, asciiOnly: true);

    private static string? TextOf(JsonNode? entry, string key) =>
        (entry as JsonObject)?[key] is JsonValue value && value.TryGetValue<string>(out var text) ? text : null;

    private static GoRelease? ReleaseOf(JsonNode? entry) => GoRelease.FromName(TextOf(entry, "version") ?? "");

    private static JsonObject JsonOf(IndexFile file) =>
        new()
        {
            ["filename"] = file.FileName,
            ["os"] = file.Platform.OS,
            ["arch"] = file.Platform.PublishedArch,
            ["version"] = file.Release.Name,
            ["sha256"] = file.Sha256,
            ["size"] = file.Size,
            ["kind"] = "archive",
        };

    /// <summary>Adds the entry if it is missing, so that the newest release comes first.</summary>
    private JsonObject EntryOf(GoRelease release)
    {
        if (releases.FirstOrDefault(entry => ReleaseOf(entry) == release) is JsonObject found)
            return found;
        var added = new JsonObject { ["version"] = release.Name, ["stable"] = !release.Version.IsPrerelease };
        var newer = releases.TakeWhile(entry => ReleaseOf(entry) is not { } other || other.IsNewerThan(release));
        releases.Insert(newer.Count(), added);
        return added;
    }
}
