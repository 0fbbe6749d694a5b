using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <param name="Size">The download size in bytes; 0 when unknown.</param>
public sealed record Listing(Build Build, long Size);

/// <summary>Tells which Go releases exist, according to the first source that can answer.</summary>
public sealed class Catalog(
    SourceOrder order,
    OriginIndex index,
    GoProxy goProxy,
    NotFound notFound,
    IReporter reporter
)
{
    /// <summary>The release that a request means today.</summary>
    public GoRelease Newest(Request request, string? askedBy = null, Platform? platform = null) =>
        request.Fixed ?? Listed(request, askedBy, platform ?? Platform.Current);

    /// <summary>True once an answer has come from a list that may lack newer releases.</summary>
    public bool UsedPartialList { get; private set; }

    /// <summary>
    /// Like <see cref="Newest"/>, but an exact release must be one that a source knows, for any platform.
    /// </summary>
    public GoRelease RequireExists(Request request) =>
        Listed(request, askedBy: null, request.Fixed is null ? Platform.Current : null);

    /// <summary>Every release for this platform.</summary>
    public IReadOnlyList<GoRelease> Releases()
    {
        var round = new SourceRound(reporter);
        return FromLists(round, null, Platform.Current, releases => releases)
            ?? throw NotFound.Summarize("cannot list Go's releases", round.Failures);
    }

    /// <summary>Every release's file for every platform. A module proxy does not report sizes.</summary>
    public IReadOnlyList<Listing> Listings()
    {
        // This loads the first complete list that is available, or throws an error that says why there is none.
        _ = Releases();
        if (index.FullIfLoaded is { } list)
            return [.. list.Files.Where(file => file.IsVerifiable).Select(file => new Listing(file.Build, file.Size))];
        return [.. goProxy.Builds.Select(build => new Listing(build, Size: 0))];
    }

    /// <summary>
    /// Finds which series are supported. The result is only for a warning, so this does not wait long, and a source's
    /// failure is not an error.
    /// </summary>
    /// <returns>Null if no source answers quickly.</returns>
    public Support? SupportIfQuicklyKnown()
    {
        index.AskOnlyBriefly();
        goProxy.AskOnlyBriefly();
        var oldStable = new ChannelRequest(Old: true);
        return new SourceRound(reporter).FirstAnswer(order.ForListing(oldStable), source => new Support(
            source.Releases(oldStable, platform: null)
        ));
    }

    /// <summary>From now on, do not use cached copies of the origin's release lists.</summary>
    public void BypassCache() => index.BypassCache();

    /// <summary>Throws if an answer has come from a list that may lack newer releases.</summary>
    public void RequireWholeList()
    {
        if (UsedPartialList)
            throw new GoShimException(
                "cannot tell whether these are the newest releases",
                "set `origin` to a download page or a folder that has them all"
            );
    }

    private GoRelease Listed(Request request, string? askedBy, Platform? platform)
    {
        var round = new SourceRound(reporter);
        return FromLists(round, request, platform, releases => request.Pick(releases))
            ?? throw notFound.Explain(request, platform ?? Platform.Current, askedBy, round.Failures);
    }

    /// <summary>
    /// Asks the sources in order. A partial list is merged with the next source's list, and is used alone only when no
    /// other source has an answer.
    /// </summary>
    private T? FromLists<T>(
        SourceRound round,
        Request? request,
        Platform? platform,
        Func<IReadOnlyList<GoRelease>, T?> choose
    )
        where T : class
    {
        List<GoRelease> partial = [];
        T? Ask(ISource source)
        {
            var releases = source.Releases(request, platform);
            if (request?.Fixed is not null || source.ListsAll)
                return choose([.. releases.Union(partial)]);
            partial.AddRange(releases);
            if (choose(partial) is not null)
                index.AskOnlyBriefly();
            return null;
        }

        if (round.FirstAnswer(order.ForListing(request), Ask) is { } answer)
            return answer;
        if (partial.Count == 0 || choose(partial) is not { } fallback)
            return null;
        WarnOfPartialList();
        return fallback;
    }

    private void WarnOfPartialList()
    {
        if (UsedPartialList)
            return;
        UsedPartialList = true;
        reporter.Warn(
            "the module proxy seems to list only the toolchains that it has cached, so there may be newer ones",
            "ask for an exact release, which it can fetch, or give goshim an `origin` that it can reach"
        );
    }
}
