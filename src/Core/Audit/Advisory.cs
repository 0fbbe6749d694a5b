using System.Text.Json;
using GoShim.Core.Text;
using GoShim.Core.Versions;

namespace GoShim.Core.Audit;

/// <summary>A vulnerability that a release has.</summary>
/// <param name="Id">Its name in Go's database.</param>
/// <param name="Summary">One line.</param>
/// <param name="Aliases">Its CVE and other names.</param>
/// <param name="FixedIn">The first later release without it; null if there is none yet.</param>
/// <param name="Platforms">The systems and architectures that it is limited to; empty for all.</param>
public sealed record Finding(
    string Id,
    string Summary,
    IReadOnlyList<string> Aliases,
    GoVersion? FixedIn,
    IReadOnlyList<string> Platforms
);

/// <summary>Matches a release against one OSV entry.</summary>
public static class Advisory
{
    /// <summary>One item of an entry's "affected" list that covers the release, and its fix if there is one.</summary>
    private sealed record Hit(JsonElement Item, GoVersion? Fix);

    /// <summary>The version in which the vulnerability was introduced or fixed.</summary>
    private sealed record Change(GoVersion At, bool IsFix);

    public static bool IsAboutGo(string module) => module is "stdlib" or "toolchain";

    /// <summary>
    /// Reads the database's SemVer as a Go version: "1.24.0-rc.2" is 1.24rc2, "0" is the beginning,
    /// and "1.24.0-0" lies before every prerelease of 1.24.
    /// </summary>
    public static GoVersion? ParseSemVer(string text)
    {
        var parts = text.Split('-', 2);
        var release = GoVersion.TryParse(parts[0]);
        if (release is null || parts is not [_, var prerelease])
            return release;
        if (prerelease == "0")
            return release.Series.Floor;
        return release.Patch == "0" ? GoVersion.TryParse($"{release.Series}{prerelease.Replace(".", "")}") : release;
    }

    public static Finding? Match(JsonElement entry, GoVersion version)
    {
        if (entry.Text("withdrawn") != "")
            return null;
        // One entry may list the standard library twice, or among other modules.
        var hits = entry
            .Items("affected")
            .Where(item => IsAboutGo(item.Field("package").Text("name")))
            .Select(item => HitOf(item, version))
            .OfType<Hit>()
            .ToList();
        if (hits.Count == 0)
            return null;

        var summary = entry.Text("summary") == "" ? entry.Text("details").Split('\n')[0] : entry.Text("summary");
        var aliases = entry.Items("aliases").Select(alias => alias.Text()).Distinct();
        var fixedIn = hits.TrueForAll(hit => hit.Fix is not null) ? hits.Max(hit => hit.Fix) : null;
        return new(entry.Text("id"), summary, [.. aliases], fixedIn, PlatformsOf(hits));
    }

    private static Hit? HitOf(JsonElement item, GoVersion version)
    {
        if (!item.Items("ranges").Any())
            return new(item, Fix: null);
        foreach (var range in item.Items("ranges").Where(range => range.Text("type") == "SEMVER"))
        {
            var changes = ChangesIn(range);
            var latest = changes.FindLast(change => change.At <= version);
            if (latest is null || latest.IsFix)
                continue;
            var fix = changes.Find(change => change.IsFix && change.At > version);
            return new(item, fix is null ? null : AsRelease(fix.At));
        }
        return null;
    }

    /// <summary>The range's events, oldest first. Within one version, a fix comes before a reintroduction.</summary>
    private static List<Change> ChangesIn(JsonElement range)
    {
        List<Change> changes = [];
        foreach (var item in range.Items("events"))
        {
            if (ParseSemVer(item.Text("fixed") + item.Text("introduced")) is { } version)
                changes.Add(new(version, IsFix: item.Text("fixed") != ""));
        }
        return [.. changes.OrderBy(change => change.At).ThenBy(change => !change.IsFix)];
    }

    /// <summary>
    /// The affected platforms. The list is empty, which means all platforms, if any affected package has no platform
    /// limit.
    /// </summary>
    private static List<string> PlatformsOf(List<Hit> hits)
    {
        List<string> platforms = [];
        var packages = hits.SelectMany(hit => hit.Item.Field("ecosystem_specific").Items("imports").DefaultIfEmpty());
        foreach (var package in packages)
        {
            var limits = package.Items("goos").Concat(package.Items("goarch")).Select(name => name.Text()).ToList();
            if (limits.Count == 0)
                return [];
            platforms.AddRange(limits);
        }
        return [.. platforms.Distinct()];
    }

    private static GoVersion AsRelease(GoVersion fix) => fix.IsLanguage ? GoVersion.Parse($"{fix.Series}.0") : fix;
}
