using System.Globalization;

namespace GoShim.Core.Versions;

/// <summary>One exact build of Go: upstream's, or a revision of Microsoft's.</summary>
public sealed record GoRelease(GoVersion Version, int? MicrosoftRevision = null)
{
    internal const string MicrosoftPrefix = "microsoft-";

    public static IComparer<GoRelease> Order { get; } = Comparer<GoRelease>.Create(Compare);

    public bool IsMicrosoft => MicrosoftRevision is not null;

    /// <summary>The name of its folder under toolchains/.</summary>
    public string Name => IsMicrosoft ? $"{MicrosoftPrefix}{Version}-{MicrosoftRevision}" : Version.Name;

    /// <summary>
    /// The request that matches only this release. <see cref="Name"/> is not always such a request: "go1.20" is parsed
    /// as the whole 1.20 series.
    /// </summary>
    public Request Request =>
        IsMicrosoft ? new MicrosoftRequest(new ExactRequest(Version), MicrosoftRevision) : new ExactRequest(Version);

    /// <summary>The request that moves this release to its newest patch.</summary>
    public Request SeriesRequest
    {
        get
        {
            var series = new SeriesRequest(Version.Series);
            return IsMicrosoft ? new MicrosoftRequest(series) : series;
        }
    }

    /// <summary>The platform of its archive for this machine.</summary>
    public Platform PlatformHere => Platform.Current.For(Version);

    public static GoRelease? FromName(string name)
    {
        var release = name.StartsWith(MicrosoftPrefix, StringComparison.Ordinal)
            ? FromMicrosoftVersion(name[MicrosoftPrefix.Length..])
            : FromUpstreamName(name);
        return release?.Name == name ? release : null;
    }

    /// <summary>Reads "1.23.5-1".</summary>
    public static GoRelease? FromMicrosoftVersion(string text)
    {
        if (
            text.Split('-') is not [var number, var suffix]
            || GoVersion.TryParse(number) is not { IsLanguage: false } version
        )
            return null;
        var isRevision = int.TryParse(suffix, NumberStyles.None, null, out var revision) && revision > 0;
        return isRevision ? new(version, revision) : null;
    }

    public bool IsNewerThan(GoRelease other) => Compare(this, other) > 0;

    public override string ToString() => Name;

    private static GoRelease? FromUpstreamName(string name) =>
        GoVersion.FromToolchainName(name) is { IsLanguage: false } version ? new(version) : null;

    private static int Compare(GoRelease left, GoRelease right) =>
        left.Version == right.Version
            ? Nullable.Compare(left.MicrosoftRevision, right.MicrosoftRevision)
            : left.Version.CompareTo(right.Version);
}
