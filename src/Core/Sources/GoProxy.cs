using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>
/// Toolchains as modules, from GOPROXY. A proxy is not trusted: the hash comes from the lock or the checksum database.
/// </summary>
public sealed class GoProxy(ProxyList proxies, ChecksumDatabase database, Fetcher fetcher, KnownGoReleases known)
    : ISource
{
    public const string Name = "goproxy";
    private List<Build>? builds;

    private FetchOptions? forList;

    public PublishedForm Form => PublishedForm.Module;

    private string DatabaseName => $"the checksum database {database.Name}";

    public bool IsOff => proxies.Entries.Count == 0;

    /// <summary>
    /// False if the proxy's list seems partial. Some proxies, such as Athens, list only what has been fetched through
    /// them. Go is released for about forty platforms, and such a cache has only a few of them.
    /// </summary>
    public bool ListsAll
    {
        get
        {
            const int PlatformsOfAWholeList = 12;
            var newest = Builds.Select(build => build.Release).MaxBy(release => release.Version);
            return Builds.Count(build => build.Release == newest) >= PlatformsOfAWholeList;
        }
    }

    /// <summary>Every toolchain that the first proxy to answer lists.</summary>
    public IReadOnlyList<Build> Builds
    {
        get
        {
            if (builds is not null)
                return builds;
            proxies.TryInTurn(entry => builds = FetchList(entry));
            if (ListsAll)
                known.Learn(Releases(null, Platform.Current), isWhole: true);
            return builds!;
        }
    }

    public IReadOnlyList<GoRelease> Releases(Request? request, Platform? platform) =>
        [.. Builds.Where(build => build.Suits(platform)).Select(build => build.Release).Distinct()];

    public void Serve(DownloadRequest downloadRequest, Action<DownloadCandidate> use)
    {
        if (IsOff)
            throw ProxyList.Off();
        Address ZipAt(ProxyEntry entry) => entry.ForToolchains.Join(ToolchainModule.ZipPath(downloadRequest));

        // Look up the hash before any proxy is tried, so that a checksum database error is not treated as one proxy's
        // failure.
        var candidate = CandidateAt(ZipAt(proxies.Entries[0]), downloadRequest);
        proxies.TryInTurn(entry => use(candidate with { Location = ZipAt(entry) }));
    }

    internal void ServeWithOneShortTry(DownloadRequest downloadRequest, Action<DownloadCandidate> use) =>
        fetcher.WithOneShortTry(() => Serve(downloadRequest, use));

    internal void AskOnlyBriefly() => forList = new() { IsOptional = true };

    internal DownloadCandidate CandidateAt(Address location, DownloadRequest downloadRequest)
    {
        var (release, platform) = (downloadRequest.Release, downloadRequest.Platform);
        var version = ToolchainModule.VersionOf(release, platform);
        var prefix = ToolchainModule.PrefixOf(release, platform);
        if (downloadRequest.Known is { H1: { } locked } known)
        {
            var published = QuickLookup(version);
            if (published is not null && published != locked)
                throw SourceException.Contradicts(DatabaseName, known.Place, $"{release}", locked, published);
            var verifiers = published is null ? known.Place : $"{DatabaseName} and {known.Place}";
            return new(Name, location, verifiers) { H1 = locked, ModulePrefix = prefix };
        }
        var h1 = database.Lookup(ToolchainModule.Name, version)
            ?? throw SourceException.Absent($"{DatabaseName} has no record of {release} for {platform}");
        return new(Name, location, DatabaseName) { H1 = h1, ModulePrefix = prefix };
    }

    /// <summary>
    /// A lock file needs no database. But one that answers stops a forged lock at once, and lets another project run an
    /// honest toolchain later with no network.
    /// </summary>
    private string? QuickLookup(string version)
    {
        string? h1 = null;
        fetcher.WithOneShortTry(() =>
            h1 = GoShimException.IgnoringErrors(() => database.Lookup(ToolchainModule.Name, version))
        );
        return h1;
    }

    private List<Build> FetchList(ProxyEntry entry)
    {
        var address = entry.ForToolchains.Join($"{ToolchainModule.Name}/@v/list");
        var builds = ToolchainModule.ParseList(fetcher.Get(address, Limits.Listing, forList)).ToList();
        return builds.Count > 0 ? builds : throw SourceException.Absent($"{address} lists no toolchains");
    }
}
