namespace GoShim.Core.Versions;

/// <summary>
/// A version in Go's own grammar and order, which is not SemVer's: 1.21 &lt; 1.21rc1 &lt; 1.21.0, yet 1.20 = 1.20.0.
/// Numbers stay text because Go allows any length. An absent part is empty, and ranks below 0.
/// </summary>
public sealed record GoVersion : IComparable<GoVersion>
{
    internal GoVersion(string major, string minor, string patch, string kind, string number) =>
        (Major, Minor, Patch, Kind, Number) = (major, minor, patch, kind, number);

    public string Major { get; }
    public string Minor { get; }
    public string Patch { get; }

    /// <summary>The letters of a prerelease, such as "rc".</summary>
    public string Kind { get; }

    /// <summary>The number of a prerelease.</summary>
    public string Number { get; }

    public Series Series => new(Major, Minor);
    public bool IsPrerelease => Kind != "";

    /// <summary>
    /// True for a language version such as "1.22", which is not the version of any release. The first release of that
    /// series is 1.22.0.
    /// </summary>
    public bool IsLanguage => Patch == "" && Kind == "";

    /// <summary>
    /// True from Go 1.21 on, where the go line of go.mod is a strict minimum and `go` can switch to another toolchain.
    /// </summary>
    public bool CanSwitch => CompareNumbers(Major, "1") > 0 || (Major == "1" && !OmitsFirstPatch(Minor));

    /// <summary>The name it is published under. Before 1.21, a series' first release had no ".0".</summary>
    public string Name => Patch == "0" && OmitsFirstPatch(Minor) ? $"go{Major}.{Minor}" : $"go{this}";

    public static GoVersion? TryParse(ReadOnlySpan<char> text)
    {
        if (TakeNumber(ref text) is not { } major)
            return null;
        if (text.IsEmpty)
            return new(major, "0", "0", "", "");
        if (TakeDotAndNumber(ref text) is not { } minor)
            return null;
        if (text.IsEmpty)
            return new(major, minor, OmitsFirstPatch(minor) ? "0" : "", "", "");
        if (text[0] == '.')
        {
            var patch = TakeDotAndNumber(ref text);
            return patch is not null && text.IsEmpty ? new(major, minor, patch, "", "") : null;
        }

        var letters = text.IndexOfAnyExceptInRange('a', 'z');
        if (letters < 0)
            return new(major, minor, "", text.ToString(), "");
        var rest = text[letters..];
        if (letters == 0 || TakeNumber(ref rest) is not { } number || !rest.IsEmpty)
            return null;
        return new(major, minor, "", text[..letters].ToString(), number);
    }

    public static GoVersion Parse(string text) =>
        TryParse(text) ?? throw new FormatException($"{text} is not a Go version");

    /// <summary>Reads a toolchain's name, such as "go1.21.0" or "go1.21.0-custom". The suffix is dropped.</summary>
    public static GoVersion? FromToolchainName(string name)
    {
        if (!name.StartsWith("go", StringComparison.Ordinal) || name.AsSpan().ContainsAny('/', '\\'))
            return null;
        var suffix = name.AsSpan().IndexOfAny('-', ' ', '\t');
        return TryParse(suffix < 0 ? name.AsSpan(2) : name.AsSpan(2, suffix - 2));
    }

    /// <summary>
    /// The newest Go version that the error output of `go` asks for, as in "requires go >= 1.23". Null if it names no
    /// version.
    /// </summary>
    public static GoVersion? DemandedIn(string errors) =>
        errors
            .Split(["requires go >= ", "module requires Go "], StringSplitOptions.None)
            .Skip(1)
            .Select(rest => TryParse(rest.Split(' ', '\r', '\n')[0]))
            .Max();

    public int CompareTo(GoVersion? other)
    {
        if (other is null)
            return 1;
        if (Major != other.Major)
            return CompareNumbers(Major, other.Major);
        if (Minor != other.Minor)
            return CompareNumbers(Minor, other.Minor);
        if (Patch != other.Patch)
            return CompareNumbers(Patch, other.Patch);
        if (Kind != other.Kind)
            return string.CompareOrdinal(Kind, other.Kind);
        return CompareNumbers(Number, other.Number);
    }

    public static bool operator <(GoVersion left, GoVersion right) => left.CompareTo(right) < 0;

    public static bool operator >(GoVersion left, GoVersion right) => left.CompareTo(right) > 0;

    public static bool operator <=(GoVersion left, GoVersion right) => left.CompareTo(right) <= 0;

    public static bool operator >=(GoVersion left, GoVersion right) => left.CompareTo(right) >= 0;

    /// <remarks>
    /// This is not interpolated, because it runs inside other interpolated strings in every launch. Two at once make
    /// .NET set up its buffer pool for every processor, which begins with a timing loop of about 0.15 ms.
    /// </remarks>
    public override string ToString() =>
        Patch == "" ? string.Concat(Major, ".", Minor, Kind, Number) : string.Concat(Major, ".", Minor, ".", Patch);

    private static bool OmitsFirstPatch(string minor) => CompareNumbers(minor, "21") < 0;

    private static int CompareNumbers(string left, string right) =>
        left.Length != right.Length ? left.Length.CompareTo(right.Length) : string.CompareOrdinal(left, right);

    private static string? TakeDotAndNumber(ref ReadOnlySpan<char> text)
    {
        if (text is not ['.', ..])
            return null;
        text = text[1..];
        return TakeNumber(ref text);
    }

    private static string? TakeNumber(ref ReadOnlySpan<char> text)
    {
        var end = text.IndexOfAnyExceptInRange('0', '9');
        var digits = end < 0 ? text : text[..end];
        text = text[digits.Length..];
        return digits is [] or ['0', _, ..] ? null : digits.ToString();
    }
}
