using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Network;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>The download page's two lists of releases, short and full, and their cached copies.</summary>
public sealed class OriginIndex(
    Settings settings,
    Fetcher fetcher,
    Home home,
    KnownGoReleases known,
    IReporter reporter
)
{
    /// <summary>
    /// The file that holds the list on a static site or in a folder, which cannot answer `?mode=json`.
    /// </summary>
    public const string FileName = "index.json";
    private static readonly TimeSpan CacheLife = TimeSpan.FromMinutes(10);

    private GoReleaseIndex? shortList;
    private GoReleaseIndex? fullList;
    private SourceException? outage;
    private bool bypassCache;

    private FetchOptions options = new() { Trusted = true };

    private sealed record Download(byte[] Bytes, GoReleaseIndex Index);

    public Address Address => field ??= settings.AddressOf(Setting.Origin);

    public GoReleaseIndex Full => fullList ??= Load(full: true);

    /// <summary>The full list if it is already loaded, for suggestions.</summary>
    public GoReleaseIndex? FullIfLoaded => fullList;

    /// <summary>From now on, always ask the download page. No cached copy is used, whether fresh or stale.</summary>
    public void BypassCache() => bypassCache = true;

    /// <summary>
    /// From now on, give each request one short try. Used when another source already has a partial answer, which a
    /// firewall that drops packets must not delay for long.
    /// </summary>
    public void AskOnlyBriefly() => options = options with { IsOptional = true };

    /// <summary>The short list, which is a hundredth of the size, if that is enough; else the full one.</summary>
    public GoReleaseIndex ShortestThat(Func<GoReleaseIndex, bool> isEnough)
    {
        var fullIsAtHand = fullList is not null || Address.IsLocal || IsFresh(CachePath(full: true));
        if (fullIsAtHand)
            return Full;
        try
        {
            shortList ??= Load(full: false);
            if (isEnough(shortList))
                return shortList;
        }
        catch (SourceException) when (outage is not null && File.Exists(CachePath(full: true)))
        {
            // The origin is unreachable and the short list is not cached, but a stale copy of the full list exists.
        }
        return Full;
    }

    private static GoReleaseIndex? ReadCache(string cache) =>
        FileReader.Read(cache, Limits.Listing) is { } bytes ? GoReleaseIndex.TryParse(bytes) : null;

    private static Download? Parse(byte[]? bytes) =>
        bytes is not null && GoReleaseIndex.TryParse(bytes) is { } index ? new(bytes, index) : null;

    private GoReleaseIndex Load(bool full)
    {
        if (Address.IsLocal)
            return Learn(FetchStatic(sawPage: false).Index, full: true);
        var cache = CachePath(full);
        if (IsFresh(cache) && ReadCache(cache) is { } fresh)
            return fresh;
        try
        {
            return outage is null ? Fetch(full) : throw outage;
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            outage = failure;
            if (bypassCache || ReadCache(cache) is not { } stale)
                throw;
            var saved = File.GetLastWriteTimeUtc(cache);
            reporter.Notice($"using the list of releases from {saved:yyyy-MM-dd}: {failure.Message}");
            return stale;
        }
    }

    private GoReleaseIndex Fetch(bool full)
    {
        var page = FetchPage(full);
        if (Parse(page) is { } listed)
            return Keep(listed, full);
        fullList = Keep(FetchStatic(sawPage: page is not null), full: true);
        return fullList;
    }

    /// <returns>Null from a static site, which has no page here or refuses to list its folder.</returns>
    private byte[]? FetchPage(bool full)
    {
        try
        {
            var query = full ? "?mode=json&include=all" : "?mode=json";
            return fetcher.Get(Address.Join(query), Limits.Listing, options);
        }
        catch (SourceException failure) when (failure.Answered && failure.Kind != SourceFailure.Rejected)
        {
            return null;
        }
    }

    private Download FetchStatic(bool sawPage)
    {
        var bytes = fetcher.TryGet(Address.Join(FileName), Limits.Listing, options);
        if (Parse(bytes) is { } download)
            return download;
        var problem =
            bytes is null && !sawPage
                ? $"has no {FileName}"
                : "answers with a web page or other text in place of the list of releases";
        throw SourceException.Unreachable(
            $"{Address} {problem}",
            "check the `origin` setting, and whether your network wants you to sign in"
        );
    }

    private GoReleaseIndex Keep(Download download, bool full)
    {
        FileMoves.Try(() => AtomicFile.Write(CachePath(full), download.Bytes, durable: false));
        return Learn(download.Index, full);
    }

    private GoReleaseIndex Learn(GoReleaseIndex index, bool full)
    {
        known.Learn(index.Releases(Platform.Current), full);
        return index;
    }

    private string CachePath(bool full)
    {
        var origin = Sha256.OfText(Address.Plain)[..16];
        var extent = full ? "all" : "short";
        return Path.Join(home.Cache, $"index-1-{origin}-{extent}.json");
    }

    private bool IsFresh(string cache)
    {
        var age = DateTime.UtcNow - File.GetLastWriteTimeUtc(cache);
        return !bypassCache && age.Duration() < CacheLife;
    }
}
