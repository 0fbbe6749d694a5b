namespace GoShim.Core.Versions;

/// <summary>A line of releases, such as 1.22.</summary>
public sealed record Series(string Major, string Minor)
{
    /// <summary>
    /// A version that sorts below every release of this series, including its prereleases, and above every earlier
    /// series.
    /// </summary>
    public GoVersion Floor => new(Major, Minor, "", "", "");

    public GoVersion FirstRelease => new(Major, Minor, "0", "", "");

    public override string ToString() => $"{Major}.{Minor}";
}
