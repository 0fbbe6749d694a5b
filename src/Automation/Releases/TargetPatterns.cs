using System.IO.Enumeration;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>Patterns such as linux/*, !*/mips* and linux/arm/7, over the targets that a toolchain knows.</summary>
/// <param name="place">Where the patterns were written; null for the command line.</param>
internal sealed class TargetPatterns(IReadOnlyList<string> patterns, string? place)
{
    private static readonly string[] Defaults =
    [
        "linux/amd64",
        "linux/arm64",
        "darwin/amd64",
        "darwin/arm64",
        "windows/amd64",
        "windows/arm64",
    ];

    private string Place => place is null ? "" : $" ({place})";

    /// <summary>A pattern for a platform also matches each of its variants.</summary>
    public static bool Matches(string pattern, Target target) =>
        Matches(pattern, target.Platform.Target) || Matches(pattern, $"{target}");

    /// <param name="known">What `go tool dist list` gives.</param>
    /// <param name="toolchain">The toolchain's name, for the message.</param>
    public List<Target> Among(List<Platform> known, string toolchain)
    {
        var included = patterns.Where(pattern => !pattern.StartsWith('!')).ToList();
        var excluded = patterns.Except(included).Select(pattern => pattern[1..]).ToList();
        if (included.Find(pattern => !Named(pattern, known).Any()) is { } unknown)
            throw new GoShimException(
                $"{toolchain} has no target {Wording.Quote(unknown)}{Place}",
                Wording.DidYouMean(unknown, known.Select(platform => platform.Target))
                    ?? "`go tool dist list` shows them"
            );

        var named = (included.Count > 0 ? included : [.. Defaults]).SelectMany(pattern => Named(pattern, known));
        var kept = named.Distinct().Where(target => !excluded.Exists(pattern => Matches(pattern, target)));
        var targets = kept.OrderBy(target => known.IndexOf(target.Platform))
            .ThenBy(target => target.Variant, StringComparer.Ordinal)
            .ToList();
        return targets.Count > 0
            ? targets
            : throw new GoShimException("every target is excluded", "remove a pattern that begins with !");
    }

    private static bool Matches(string pattern, string name) =>
        FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);

    private IEnumerable<Target> Named(string pattern, List<Platform> known)
    {
        if (pattern.Split('/') is not [var os, var arch, var variant])
            return known.Where(platform => Matches(pattern, platform.Target)).Select(platform => new Target(platform));
        var targets = known
            .Where(platform => Matches($"{os}/{arch}", platform.Target))
            .Select(platform => new Target(platform, variant))
            .ToList();
        if (Paths.IsPlainName(variant) && targets.TrueForAll(target => target.VariantVariable is not null))
            return targets;
        throw new GoShimException(
            $"{Wording.Quote(pattern)} names no variant of a processor{Place}",
            "write one as in linux/arm/7 or linux/amd64/v3"
        );
    }
}
