namespace GoShim.Updater.Signing;

/// <summary>A version by SemVer 2.0, as goshim's own releases and those that it builds are numbered.</summary>
/// <param name="Core">MAJOR.MINOR.PATCH.</param>
/// <param name="Prerelease">What follows the hyphen, or empty.</param>
/// <param name="Build">What follows the plus, or empty. It plays no part in the order.</param>
public sealed record SemanticVersion(string Core, string Prerelease, string Build) : IComparable<SemanticVersion>
{
    public string Tag => $"v{this}";

    public bool IsPrerelease => Prerelease != "";

    /// <summary>A leading "v" is accepted.</summary>
    public static SemanticVersion? TryParse(string text)
    {
        var withBuild = (text is ['v', .. var rest] ? rest : text).Split('+', 2);
        var withPrerelease = withBuild[0].Split('-', 2);
        var core = withPrerelease[0];
        var prerelease = withPrerelease.ElementAtOrDefault(1);
        var build = withBuild.ElementAtOrDefault(1);

        if (text.Length > 100 || core.Split('.') is not { Length: 3 } numbers || !numbers.All(IsCanonicalNumber))
            return null;
        if (prerelease is not null && !prerelease.Split('.').All(IsPrereleasePart))
            return null;
        if (build is not null && !build.Split('.').All(IsIdentifier))
            return null;
        return new(core, prerelease ?? "", build ?? "");
    }

    public int CompareTo(SemanticVersion? other)
    {
        if (other is null)
            return 1;
        if (Core != other.Core)
            return CompareParts(Core, other.Core);
        // A release follows all its prereleases.
        if (!IsPrerelease || !other.IsPrerelease)
            return other.IsPrerelease.CompareTo(IsPrerelease);
        return CompareParts(Prerelease, other.Prerelease);
    }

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

    private static bool IsNumber(string part) => part != "" && part.All(char.IsAsciiDigit);

    private static bool IsCanonicalNumber(string part) => IsNumber(part) && part is not ['0', _, ..];

    private static bool IsPrereleasePart(string part) => IsNumber(part) ? IsCanonicalNumber(part) : IsIdentifier(part);

    private static bool IsIdentifier(string part) =>
        part != "" && part.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-');

    private static int CompareParts(string left, string right)
    {
        var lefts = left.Split('.');
        var rights = right.Split('.');
        return lefts.Zip(rights, ComparePart).FirstOrDefault(order => order != 0, lefts.Length - rights.Length);
    }

    private static int ComparePart(string left, string right) =>
        (IsNumber(left), IsNumber(right)) switch
        {
            (true, true) when left.Length != right.Length => left.Length - right.Length,
            (true, false) => -1,
            (false, true) => 1,
            _ => string.CompareOrdinal(left, right),
        };
}
