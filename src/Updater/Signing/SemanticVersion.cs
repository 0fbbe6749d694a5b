namespace GoShim.Updater.Signing;

/// <summary>A version by SemVer 2.0, as goshim's own releases and those that it builds are numbered.</summary>
/// <param name="Core">MAJOR.MINOR.PATCH.</param>
/// <param name="Prerelease">What follows the hyphen, or empty.</param>
/// <param name="Build">What follows the plus, or empty. It plays no part in the order.</param>
public sealed record SemanticVersion(string Core, string Prerelease, string Build) : IComparable<SemanticVersion>
{
    public string Tag => $"v{this}";

    /// <summary>A leading "v" is accepted.</summary>
    public static SemanticVersion? TryParse(string text)
    {
        var withBuild = (text is ['v', .. var rest] ? rest : text).Split('+', 2);
        var withPrerelease = withBuild[0].Split('-', 2);
        var valid =
            text.Length <= 100
            && withPrerelease[0].Split('.') is { Length: 3 } numbers
            && numbers.All(part => IsNumber(part) && IsCanonical(part))
            && (
                withPrerelease.Length == 1
                || withPrerelease[1]
                    .Split('.')
                    .All(part => IsIdentifier(part) && (!IsNumber(part) || IsCanonical(part)))
            )
            && (withBuild.Length == 1 || withBuild[1].Split('.').All(IsIdentifier));
        return valid
            ? new(withPrerelease[0], withPrerelease.ElementAtOrDefault(1) ?? "", withBuild.ElementAtOrDefault(1) ?? "")
            : null;
    }

    public int CompareTo(SemanticVersion? other) =>
        other is null ? 1
        : CompareParts(Core, other.Core) is not 0 and var order ? order
        : Prerelease == "" || other.Prerelease == "" ? (Prerelease == "").CompareTo(other.Prerelease == "")
        : CompareParts(Prerelease, other.Prerelease);

    public static bool operator <(SemanticVersion left, SemanticVersion right) => left.CompareTo(right) < 0;

    public static bool operator >(SemanticVersion left, SemanticVersion right) => left.CompareTo(right) > 0;

    public static bool operator <=(SemanticVersion left, SemanticVersion right) => left.CompareTo(right) <= 0;

    public static bool operator >=(SemanticVersion left, SemanticVersion right) => left.CompareTo(right) >= 0;

    public override string ToString() =>
        $"{Core}{(Prerelease == "" ? "" : "-")}{Prerelease}{(Build == "" ? "" : "+")}{Build}";

    private static bool IsNumber(string part) => part != "" && part.All(char.IsAsciiDigit);

    private static bool IsCanonical(string number) => number is not ['0', _, ..];

    private static bool IsIdentifier(string part) =>
        part != "" && part.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-');

    private static int CompareParts(string left, string right)
    {
        var (lefts, rights) = (left.Split('.'), right.Split('.'));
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
