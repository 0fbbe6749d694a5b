using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>Which releases exist, going by the first source that can say.</summary>
public sealed class Catalog(
    SourceOrder order,
    OriginIndex index,
    GoProxy goProxy,
    NotFound notFound,
    IReporter reporter
)
{
    /// <summary>The release that a request means today.</summary>
    public Release Newest(Request request, string? askedBy = null, Platform? platform = null) =>
        request.Fixed ?? Listed(request, askedBy, platform ?? Platform.Current);

    /// <summary>
    /// Like <see cref="Newest"/>, but an exact release must be one that a source knows, for any platform.
    /// </summary>
    public Release RequireExists(Request request) =>
        Listed(request, askedBy: null, request.Fixed is null ? Platform.Current : null);

    /// <summary>Every release for this platform.</summary>
    public IReadOnlyList<Release> Releases()
    {
        var round = new SourceRound(reporter);
        return round.FirstAnswer(order.ForListing(null), source => source.Releases(null, Platform.Current))
            ?? throw NotFound.Summarize("cannot list Go's releases", round.Failures);
    }

    /// <summary>The releases for this platform in the lists that were needed so far. It asks no source.</summary>
    public IReadOnlyList<Release> ReleasesSeen() =>
        index.LongestLoaded?.Releases(Platform.Current) ?? goProxy.ReleasesIfLoaded(Platform.Current);

    /// <summary>From now on, no saved list will do.</summary>
    public void BypassCache() => index.BypassCache();

    private Release Listed(Request request, string? askedBy, Platform? platform)
    {
        var round = new SourceRound(reporter);
        return round.FirstAnswer(order.ForListing(request), source => request.Pick(source.Releases(request, platform)))
            ?? throw notFound.Explain(request, platform ?? Platform.Current, askedBy, round.Failures);
    }
}
