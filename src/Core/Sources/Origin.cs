using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Trust;

namespace GoShim.Core.Sources;

/// <summary>The trusted download page, and the cache of its index.</summary>
public sealed class Origin(Address address, Fetcher fetcher, Home home, IReporter reporter)
{
    public const string IndexName = "index.json";
    private static readonly TimeSpan CacheLife = TimeSpan.FromMinutes(10);
    private static readonly FetchOptions Trusted = new() { Trusted = true };

    private ReleaseIndex? shortList,
        fullList;
    private SourceException? outage;

    public Address Address => address;

    /// <summary>
    /// Ask the page itself, and nothing else: neither a fresh copy of its index nor a stale one will do.
    /// </summary>
    public bool BypassCache { get; set; }

    /// <summary>The full index if it was needed already, for suggestions.</summary>
    public ReleaseIndex? Loaded => fullList;

    public ReleaseIndex Full => fullList ??= Load(full: true);

    /// <summary>The answer from the short list, which is a hundredth of the size, or else from the full one.</summary>
    public T? Query<T>(Func<ReleaseIndex, T?> question)
        where T : class
    {
        if (fullList is null && !address.IsLocal && !IsFresh(CachePath(full: true)))
        {
            try
            {
                if (question(shortList ??= Load(full: false)) is { } answer)
                    return answer;
            }
            catch (SourceException) when (outage is not null && File.Exists(CachePath(full: true)))
            {
                // There is no stale copy of the short list, but there is one of the full.
            }
        }
        return question(Full);
    }

    /// <summary>The index's entry for an archive, which must agree with the lock if there is one.</summary>
    public IndexFile FileFor(Wanted wanted)
    {
        var file = Query(index => index.Find(wanted.Release, wanted.Platform))
            ?? throw SourceException.Absent($"{address} lists no {wanted.Release} for {wanted.Platform}");
        if (!file.IsVerifiable)
            throw SourceException.Rejected(
                $"{address} gives no SHA-256 for {file.FileName}, so it cannot be verified",
                "choose a newer release"
            );
        if (wanted.Known is { Sha256: { } locked } known && locked != file.Sha256)
        {
            throw SourceException.Rejected(
                $"the index of {address} contradicts {known.Place} for {file.FileName}\n    expected {locked}\n    got      {file.Sha256}",
                "find out which of the two is right"
            );
        }
        return file;
    }

    private ReleaseIndex Load(bool full)
    {
        if (address.IsLocal)
            return FetchStatic().Index;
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
            if (BypassCache || ReadCache(cache) is not { } stale)
                throw;
            reporter.Notice(
                $"using the list of releases from {File.GetLastWriteTimeUtc(cache):yyyy-MM-dd}: {failure.Message}"
            );
            return stale;
        }
    }

    private ReleaseIndex Fetch(bool full)
    {
        byte[]? bytes = null;
        try
        {
            bytes = fetcher.Get(
                address.Join(full ? "?mode=json&include=all" : "?mode=json"),
                Limits.ReleaseIndex,
                Trusted
            );
        }
        catch (SourceException failure) when (failure.Answered && failure.Kind != SourceFailure.Rejected)
        {
            // A static site has no page here, or refuses to list its folder.
        }
        if (bytes is null || ReleaseIndex.TryParse(bytes) is not { } index)
        {
            (bytes, index) = FetchStatic(sawPage: bytes is not null);
            (fullList, full) = (index, true);
        }
        FileMoves.Try(() => AtomicFile.Write(CachePath(full), bytes, durable: false));
        return index;
    }

    private (byte[] Bytes, ReleaseIndex Index) FetchStatic(bool sawPage = false)
    {
        var bytes = fetcher.TryGet(address.Join(IndexName), Limits.ReleaseIndex, Trusted);
        if (bytes is not null && ReleaseIndex.TryParse(bytes) is { } index)
            return (bytes, index);
        var problem =
            bytes is null && !sawPage
                ? $"has no {IndexName}"
                : "answers with a web page or other text in place of the list of releases";
        throw SourceException.Unreachable(
            $"{address} {problem}",
            "check the `origin` setting, and whether your network wants you to sign in"
        );
    }

    private string CachePath(bool full) =>
        Path.Join(home.Cache, $"index-1-{Sha256.OfText(address.ToString())[..16]}-{(full ? "all" : "short")}.json");

    private bool IsFresh(string cache) =>
        !BypassCache
        && DateTime.UtcNow - File.GetLastWriteTimeUtc(cache) is var age
        && age < CacheLife
        && age > -CacheLife;

    private static ReleaseIndex? ReadCache(string cache) =>
        FileReader.Read(cache, Limits.ReleaseIndex) is { } bytes ? ReleaseIndex.TryParse(bytes) : null;
}
