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
    public static bool IsAboutGo(string module) => module is "stdlib" or "toolchain";

    /// <summary>
    /// Reads the database's SemVer as a Go version: "1.24.0-rc.2" is 1.24rc2, "0" is the beginning,
    /// and "1.24.0-0" lies before every prerelease of 1.24.
    /// </summary>
    public static GoVersion? ParseSemVer(string text) =>
        text.Split('-', 2) switch
        {
            [var release] => GoVersion.TryParse(release),
            [var release, "0"] => GoVersion.TryParse(release)?.Series.Floor,
            [var release, var prerelease] when GoVersion.TryParse(release) is { Patch: "0" } version =>
                GoVersion.TryParse($"{version.Series}{prerelease.Replace(".", "")}"),
            [var release, _] => GoVersion.TryParse(release),
            _ => null,
        };

    public static Finding? Match(JsonElement entry, GoVersion version)
    {
        if (entry.Text("withdrawn") != "")
            return null;
        // One entry may list the standard library twice, or among other modules.
        var hits = entry
            .Items("affected")
            .Where(item => IsAboutGo(item.Field("package").Text("name")))
            .Select(item => (item, match: MatchRanges(item, version)))
            .Where(hit => hit.match.Affected)
            .ToList();
        if (hits.Count == 0)
            return null;

        var imports = hits.SelectMany(hit => hit.item.Field("ecosystem_specific").Items("imports").DefaultIfEmpty())
            .Select(import => import.Items("goos").Concat(import.Items("goarch")).Select(name => name.Text()).ToList())
            .ToList();
        return new(
            entry.Text("id"),
            entry.Text("summary") is { Length: > 0 } summary ? summary : entry.Text("details").Split('\n')[0],
            [.. entry.Items("aliases").Select(alias => alias.Text()).Distinct()],
            hits.Exists(hit => hit.match.Fix is null) ? null : hits.Max(hit => hit.match.Fix),
            imports.Exists(limits => limits.Count == 0) ? [] : [.. imports.SelectMany(limits => limits).Distinct()]
        );
    }

    private static (bool Affected, GoVersion? Fix) MatchRanges(JsonElement item, GoVersion version)
    {
        if (!item.Items("ranges").Any())
            return (true, null);
        foreach (var range in item.Items("ranges").Where(range => range.Text("type") == "SEMVER"))
        {
            var events = range
                .Items("events")
                .Select(change =>
                    (
                        IsFix: change.Text("fixed") != "",
                        At: ParseSemVer(change.Text("fixed") + change.Text("introduced"))
                    )
                )
                .Where(change => change.At is not null)
                .OrderBy(change => change.At)
                .ThenBy(change => !change.IsFix)
                .ToList();
            if (events.FindLast(change => change.At! <= version) is { At: not null, IsFix: false })
                return (
                    true,
                    events.Find(change => change.IsFix && change.At! > version).At is { } fix ? AsRelease(fix) : null
                );
        }
        return (false, null);
    }

    private static GoVersion AsRelease(GoVersion fix) => fix.IsLanguage ? GoVersion.Parse($"{fix.Series}.0") : fix;
}
