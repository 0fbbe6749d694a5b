using System.Globalization;

namespace GoShim.Core.Versions;

/// <summary>One exact build of Go: upstream's, or a revision of Microsoft's.</summary>
public sealed record Release(GoVersion Version, int? MicrosoftRevision = null)
{
    internal const string MicrosoftPrefix = "microsoft-";

    public static IComparer<Release> Order { get; } =
        Comparer<Release>.Create(
            (left, right) =>
                left.Version.CompareTo(right.Version) is not 0 and var order
                    ? order
                    : Nullable.Compare(left.MicrosoftRevision, right.MicrosoftRevision)
        );

    public bool IsMicrosoft => MicrosoftRevision is not null;

    /// <summary>The name of its folder under toolchains/.</summary>
    public string Name => IsMicrosoft ? $"{MicrosoftPrefix}{Version}-{MicrosoftRevision}" : Version.Name;

    /// <summary>The request that means this release alone. The name may not do: "go1.20" asks for a series.</summary>
    public Request Request =>
        IsMicrosoft ? new MicrosoftRequest(new ExactRequest(Version), MicrosoftRevision) : new ExactRequest(Version);

    public static Release? FromName(string name)
    {
        var release =
            name.StartsWith(MicrosoftPrefix, StringComparison.Ordinal)
                ? FromMicrosoftVersion(name[MicrosoftPrefix.Length..])
            : GoVersion.FromToolchainName(name) is { IsLanguage: false } version ? new Release(version)
            : null;
        return release?.Name == name ? release : null;
    }

    /// <summary>Reads "1.23.5-1".</summary>
    public static Release? FromMicrosoftVersion(string text) =>
        text.Split('-') is [var number, var suffix]
        && GoVersion.TryParse(number) is { IsLanguage: false } version
        && int.TryParse(suffix, NumberStyles.None, null, out var revision)
        && revision > 0
            ? new(version, revision)
            : null;

    public override string ToString() => Name;
}
