namespace GoShim.Core.Versions;

/// <summary>
/// A request for a Go toolchain, such as 1.23.5, 1.23 or stable. <see cref="object.ToString"/> gives its canonical
/// spelling.
/// </summary>
public abstract record Request
{
    public const string Spellings =
        "write a version (1.23.5, 1.23, 1.24rc1), stable, oldstable, system, or a name from `goshim link`";
    private const int LongestSpelling = 300;
    private const int LongestName = 100;

    /// <summary>The release, if the request itself identifies exactly one. Otherwise null.</summary>
    public virtual GoRelease? Fixed => null;

    /// <summary>
    /// The lowest version that could satisfy the request. Null if the request itself does not say, as with `stable`.
    /// </summary>
    public virtual GoVersion? Floor => null;

    /// <summary>
    /// An upper bound on the versions that could satisfy the request. Null if the request itself does not say.
    /// </summary>
    public virtual GoVersion? Ceiling => Floor;

    /// <summary>True for a Go that goshim did not install: `system`, or a link.</summary>
    public bool IsForeign => this is SystemRequest or LinkRequest;

    public virtual bool Allows(GoRelease release) => false;

    /// <summary>
    /// Narrows a series request to the versions from <paramref name="least"/> on. Null if this is not a series request,
    /// or if that version is in another series or is not below the upper bound.
    /// </summary>
    public virtual Request? From(GoVersion least) => null;

    /// <summary>The best of these releases: the newest allowed, and a prerelease only if nothing else is.</summary>
    public virtual GoRelease? Pick(IEnumerable<GoRelease> releases)
    {
        var allowed = releases.Where(Allows).ToList();
        return allowed.Where(release => !release.Version.IsPrerelease).Max(GoRelease.Order)
            ?? allowed.Max(GoRelease.Order);
    }

    public static Request? TryParse(string text)
    {
        text = text.Trim();
        if (text.Length is 0 or > LongestSpelling)
            return null;
        if (text.StartsWith(GoRelease.MicrosoftPrefix, StringComparison.Ordinal))
            return ParseMicrosoft(text[GoRelease.MicrosoftPrefix.Length..]);
        return text switch
        {
            "stable" or "latest" => new ChannelRequest(Old: false),
            "oldstable" => new ChannelRequest(Old: true),
            "system" => new SystemRequest(),
            _ => ParseVersion(text) ?? LooseSpelling.Parse(text) ?? (IsLinkName(text) ? new LinkRequest(text) : null),
        };
    }

    /// <param name="text">The spelling.</param>
    /// <param name="askedBy">The file and line, variable or argument that holds it.</param>
    public static Request Parse(string text, string askedBy) =>
        TryParse(text)
        ?? throw new GoShimException(
            $"{Wording.Quote(text)} is not a Go version or a toolchain name (asked for by {askedBy})",
            text is ['^' or '>' or '<', ..] ? $"a range must stay within one series; {Spellings}" : Spellings
        );

    /// <summary>Reads a name as Go spells it in go.mod and GOTOOLCHAIN, where "go1.20" is one release.</summary>
    public static Request? FromToolchainName(string name) =>
        GoVersion.FromToolchainName(name) switch
        {
            null => null,
            _ when name.AsSpan().ContainsAny('-', ' ', '\t') => new LinkRequest(name),
            { IsLanguage: true } version => new SeriesRequest(version.Series),
            var version => new ExactRequest(version),
        };

    private static string WithoutPrefix(string text) =>
        text switch
        {
            ['g' or 'G', 'o' or 'O', ..] => text[2..],
            ['v' or 'V', ..] => text[1..],
            _ => text,
        };

    internal static Request? ParseVersion(string text)
    {
        text = WithoutPrefix(text);
        var wildcard = text.EndsWith(".x", StringComparison.Ordinal);
        var number = wildcard ? text[..^2] : text;
        var dots = number.AsSpan().Count('.');
        if (dots == 0 || GoVersion.TryParse(number) is not { } version)
            return null;
        if (dots == 1 && !version.IsPrerelease)
            return new SeriesRequest(version.Series);
        return wildcard ? null : new ExactRequest(version);
    }

    private static Request? ParseMicrosoft(string text)
    {
        var number = WithoutPrefix(text);
        if (GoRelease.FromMicrosoftVersion(number) is { } release)
            return release.Request;
        return ParseVersion(text) is { } upstream ? new MicrosoftRequest(upstream) : null;
    }

    private static bool IsLinkName(string text)
    {
        var isPlain = text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_');
        if (!isPlain || !char.IsAsciiLetter(text[0]))
            return false;
        // A mistyped version must not be accepted as a link name. Go's custom toolchain names, such as
        // "go1.21.0-custom", are valid link names.
        var looksLikeVersion = WithoutPrefix(text) is [>= '0' and <= '9', ..];
        var isCustomToolchain = text.Contains('-') && GoVersion.FromToolchainName(text) is not null;
        return text.Length <= LongestName && (!looksLikeVersion || isCustomToolchain);
    }
}

public sealed record ExactRequest(GoVersion Version) : Request
{
    public override GoRelease Fixed => new(Version);
    public override GoVersion Floor => Version;

    public override bool Allows(GoRelease release) => release == Fixed;

    public override string ToString() => Version.ToString();
}

/// <summary>The newest release of a series, or of a part of it.</summary>
public sealed record SeriesRequest(Series Series, GoVersion? AtLeast = null) : Request
{
    public GoVersion? Below { get; init; }

    /// <summary>
    /// True if the bounds were written in the request, as in "~1.22.3", rather than added by a setting. Only then does
    /// <see cref="ToString"/> include them.
    /// </summary>
    public bool IsSpeltAsRange { get; init; }

    public override GoVersion Floor => AtLeast ?? Series.Floor;
    public override GoVersion Ceiling => Below ?? new(Series.Major, Series.Minor, $"{int.MaxValue}", "", "");

    /// <summary>A request for the series of <paramref name="least"/>, with that version as its lower bound.</summary>
    public static SeriesRequest Onwards(GoVersion least) => new(least.Series, least.IsLanguage ? null : least);

    public override SeriesRequest? From(GoVersion least)
    {
        if (least.Series != Series || least >= Ceiling)
            return null;
        return least > Floor ? this with { AtLeast = least } : this;
    }

    public override bool Allows(GoRelease release)
    {
        var version = release.Version;
        return !release.IsMicrosoft
            && version.Series == Series
            && version >= Floor
            && (Below is null || version < Below);
    }

    public override string ToString()
    {
        if (!IsSpeltAsRange)
            return Series.ToString();
        return Below is null ? $"~{AtLeast}" : $">={AtLeast} <{Below}";
    }
}

/// <summary>`stable`, or `oldstable`.</summary>
public sealed record ChannelRequest(bool Old) : Request
{
    public override bool Allows(GoRelease release) => !release.IsMicrosoft && !release.Version.IsPrerelease;

    public override GoRelease? Pick(IEnumerable<GoRelease> releases) =>
        releases
            .Where(Allows)
            .OrderDescending(GoRelease.Order)
            .DistinctBy(release => release.Version.Series)
            .ElementAtOrDefault(Old ? 1 : 0);

    public override string ToString() => Old ? "oldstable" : "stable";
}

/// <summary>Microsoft's build of an exact release or a series, at one revision or the newest.</summary>
public sealed record MicrosoftRequest(Request Upstream, int? Revision = null) : Request
{
    public override GoRelease? Fixed =>
        Revision is not null && Upstream.Fixed is { } release ? new(release.Version, Revision) : null;
    public override GoVersion? Floor => Upstream.Floor;
    public override GoVersion? Ceiling => Upstream.Ceiling;

    public override Request? From(GoVersion least) =>
        Upstream.From(least) is { } part ? this with { Upstream = part } : null;

    /// <summary>The version as Microsoft's download page spells it.</summary>
    public string Version => Revision is null ? $"{Upstream}" : $"{Upstream}-{Revision}";

    public override bool Allows(GoRelease release) =>
        release.IsMicrosoft
        && Upstream.Allows(new(release.Version))
        && (Revision is null || Revision == release.MicrosoftRevision);

    public override string ToString() => GoRelease.MicrosoftPrefix + Version;
}

public sealed record SystemRequest : Request
{
    public override string ToString() => "system";
}

public sealed record LinkRequest(string Name) : Request
{
    public override string ToString() => Name;
}
