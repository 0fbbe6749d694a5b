namespace GoShim.Core.Versions;

/// <summary>
/// Parses versions as other programs write them: wildcards, ranges within a series, SemVer prereleases, and pasted
/// command output. A spelling is accepted only if it is unambiguous.
/// </summary>
public static class LooseSpelling
{
    private static readonly string[] Lead =
    [
        "go version ",
        "toolchain ",
        "golang ",
        "go ",
        "golang@",
        "go@",
        "prefix:",
        "latest:",
        "==",
        "=",
    ];
    private static readonly string[] Comparisons = [">=", "<=", ">", "<"];

    /// <summary>One end of a range, as in ">=1.22.3".</summary>
    private sealed record Bound(string Comparison, GoVersion Version, bool NamesPatch)
    {
        public bool IsUpper => Comparison[0] == '<';
    }

    /// <returns>Null if the text is in none of these forms, or is ambiguous.</returns>
    public static Request? Parse(string text)
    {
        var whole = string.Join(' ', TextWords(text.ToLowerInvariant()));
        var withoutLead = WithoutLead(whole);
        var bare = WithoutPlatform(withoutLead);
        // In text that Go wrote, such as the output of `go version`, go1.20 means one release and not the whole series.
        var isGosOwnName = bare != withoutLead || whole.StartsWith("toolchain ", StringComparison.Ordinal);
        if (isGosOwnName && GoRelease.FromName(bare) is { } release)
            return release.Request;
        return FromWildcard(bare)
            ?? FromSemVerPrerelease(bare)
            ?? FromTilde(bare)
            ?? FromRange(bare)
            ?? Request.ParseVersion(bare);
    }

    /// <summary>
    /// Reads 1.24.0-rc.1, 1.24.0rc1 and 1.24-beta.2. Go has prereleases only of a series' first release.
    /// </summary>
    private static ExactRequest? FromSemVerPrerelease(string text)
    {
        foreach (var kind in (ReadOnlySpan<string>)["rc", "beta"])
        {
            if (text.Split(kind) is not [var before, var after] || after is "" or ".")
                continue;
            var release = before.EndsWith('-') ? before[..^1] : before;
            var series = release.Split('.') is [var major, var minor, "0"] ? $"{major}.{minor}" : release;
            var number = after.StartsWith('.') ? after[1..] : after;
            return Request.ParseVersion($"{series}{kind}{number}") as ExactRequest;
        }
        return null;
    }

    private static string[] TextWords(string text) => text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    private static string WithoutLead(string text)
    {
        var lead = Array.Find(Lead, lead => text.StartsWith(lead, StringComparison.Ordinal));
        return lead is null ? text : text[lead.Length..].TrimStart();
    }

    /// <summary>
    /// Drops what follows the version in the output of `go version` and `goenv version`, and in an archive's name.
    /// </summary>
    private static string WithoutPlatform(string text)
    {
        if (text.Split(' ', 2) is [var version, var rest])
        {
            var words = rest.Split(' ');
            var hasPlatform = words[^1].Contains('/') && Platform.TryParse(words[^1]) is not null;
            // An experiment or a vendor may come between, as in "X:boringcrypto" or "(Red Hat 1.22.12-1.el9)".
            var isGosOutput = hasPlatform && (words.Length == 1 || rest is ['(', ..] or ['x', ':', ..]);
            return isGosOutput || rest.StartsWith("(set by ", StringComparison.Ordinal) ? version : text;
        }
        var name = text.Replace(".tar.gz", "").Replace(".zip", "").Replace(".pkg", "").Replace(".msi", "");
        var dot = name.LastIndexOf('.');
        var endsInPlatform =
            dot > 0 && Platform.TryParse(name[(dot + 1)..]) is { OS: "linux" or "darwin" or "windows" or "freebsd" };
        return endsInPlatform ? name[..dot] : text;
    }

    private static SeriesRequest? FromWildcard(string text) =>
        text.Split('.') is [var major, var minor, "*" or "x" or ""]
            ? Request.ParseVersion($"{major}.{minor}") as SeriesRequest
            : null;

    /// <summary>
    /// npm's ~1.22 and ~1.22.3 stay in the series. So do ~> and ~=, but only with a patch: ~> 1.22 allows 1.23.
    /// </summary>
    private static SeriesRequest? FromTilde(string text)
    {
        if (!text.StartsWith('~'))
            return null;
        var needsPatch = text is [_, '>' or '=', ..];
        var number = text[(needsPatch ? 2 : 1)..].TrimStart();
        return (FromWildcard(number) ?? Request.ParseVersion(number)) switch
        {
            SeriesRequest series when !needsPatch => series,
            ExactRequest exact => Within(exact.Version, below: null),
            _ => null,
        };
    }

    /// <summary>Reads two bounds, as in ">=1.22.3, &lt;1.23" or "1.22.3 - 1.22.9".</summary>
    private static SeriesRequest? FromRange(string text)
    {
        if (text.Split(" - ") is [var first, var last])
            text = $">={first} <={last}";
        var compact = text.Replace(",", "").Replace(" ", "");
        var split = compact.LastIndexOfAny(['<', '>']);
        if (split <= 0 || BoundOf(compact[..split]) is not { } one || BoundOf(compact[split..]) is not { } other)
            return null;
        var lower = one.IsUpper ? other : one;
        var upper = one.IsUpper ? one : other;
        if (!upper.IsUpper)
            return null;
        if (LeastAbove(lower) is not { } least)
            return null;

        var series = least.Series;
        if (EndsWithSeries(upper, series))
            return Within(least, below: null);
        if (upper.Version.Series != series || !upper.NamesPatch)
            return null;
        var below = upper.Comparison == "<" ? upper.Version : NextPatch(upper.Version);
        return below is not null && least < below ? Within(least, below) : null;
    }

    private static Bound? BoundOf(string text)
    {
        if (Array.Find(Comparisons, sign => text.StartsWith(sign, StringComparison.Ordinal)) is not { } comparison)
            return null;
        // npm writes <1.23.0-0 to keep that release's prereleases out.
        var number = text[comparison.Length..];
        var plain = comparison == "<" && number.EndsWith(".0-0", StringComparison.Ordinal) ? number[..^2] : number;
        return Request.ParseVersion(plain) switch
        {
            SeriesRequest series => new(comparison, series.Series.FirstRelease, NamesPatch: false),
            ExactRequest { Version.IsPrerelease: false } exact => new(comparison, exact.Version, NamesPatch: true),
            _ => null,
        };
    }

    /// <summary>
    /// The lowest version that a lower bound allows. ">1.22" is refused as ambiguous: some tools let it match 1.22.1,
    /// and others match nothing before 1.23.
    /// </summary>
    private static GoVersion? LeastAbove(Bound lower) =>
        lower switch
        {
            { Comparison: ">=" } => lower.Version,
            { Comparison: ">", NamesPatch: true } => NextPatch(lower.Version),
            _ => null,
        };

    private static bool EndsWithSeries(Bound upper, Series series)
    {
        var next = int.TryParse(series.Minor, out var minor) ? series with { Minor = $"{minor + 1L}" } : null;
        return upper.Comparison == "<" && upper.Version == next?.FirstRelease;
    }

    private static GoVersion? NextPatch(GoVersion version) =>
        int.TryParse(version.Patch, out var patch) ? GoVersion.Parse($"{version.Series}.{patch + 1L}") : null;

    private static SeriesRequest Within(GoVersion least, GoVersion? below)
    {
        var isWholeSeries = least == least.Series.FirstRelease && below is null;
        return isWholeSeries ? new(least.Series) : new(least.Series, least) { Below = below, IsSpeltAsRange = true };
    }
}
