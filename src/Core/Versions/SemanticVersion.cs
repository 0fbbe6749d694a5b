using Semver;

namespace GoShim.Core.Versions;

/// <summary>
/// A SemVer 2.0 version. It is used for goshim's own releases, and for the product releases that goshim builds.
/// </summary>
/// <param name="Core">MAJOR.MINOR.PATCH.</param>
/// <param name="Prerelease">What follows the hyphen, or empty.</param>
/// <param name="Build">What follows the plus, or empty. It plays no part in the order.</param>
public sealed record SemanticVersion(string Core, string Prerelease, string Build) : IComparable<SemanticVersion>
{
    private const int LongestText = 100;

    public string Tag => $"v{this}";

    public bool IsPrerelease => Prerelease != "";

    /// <summary>A leading "v" is accepted.</summary>
    public static SemanticVersion? TryParse(string text)
    {
        if (!SemVersion.TryParse(text, SemVersionStyles.AllowLowerV, out var parsed, LongestText))
            return null;
        return new($"{parsed.WithoutPrereleaseOrMetadata()}", parsed.Prerelease, parsed.Metadata);
    }

    public int CompareTo(SemanticVersion? other) => SemVersion.ComparePrecedence(Parsed(), other?.Parsed());

    public static bool operator <(SemanticVersion left, SemanticVersion right) => left.CompareTo(right) < 0;

    public static bool operator >(SemanticVersion left, SemanticVersion right) => left.CompareTo(right) > 0;

    public static bool operator <=(SemanticVersion left, SemanticVersion right) => left.CompareTo(right) <= 0;

    public static bool operator >=(SemanticVersion left, SemanticVersion right) => left.CompareTo(right) >= 0;

    public override string ToString()
    {
        var prerelease = IsPrerelease ? "-" + Prerelease : "";
        var build = Build == "" ? "" : "+" + Build;
        return Core + prerelease + build;
    }

    private SemVersion Parsed() => SemVersion.Parse(ToString(), SemVersionStyles.Strict);
}
