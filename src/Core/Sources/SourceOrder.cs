using GoShim.Core.Configuration;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>Which sources the user has, and in what order.</summary>
public sealed class SourceOrder(
    Settings settings,
    GoEnvironment go,
    Origin origin,
    GoProxy goProxy,
    MicrosoftOrigin microsoft
)
{
    /// <summary>The `sources` setting or, when it is not set, the order that the other settings imply.</summary>
    public IReadOnlyList<string> Names
    {
        get
        {
            var chosen = settings[Setting.Sources].Items;
            return chosen.Count > 0 ? [.. chosen.Distinct()] : ImpliedNames();
        }
    }

    public IEnumerable<Mirror> Mirrors =>
        settings[Setting.Mirror].Addresses.Select(address => new Mirror(address, origin));

    /// <summary>A mirror depends on the origin's index, even when the origin is not itself a source.</summary>
    public bool ReadsOriginIndex => Includes(Origin.Name) || (Includes(Mirror.Name) && Mirrors.Any());

    public bool Includes(string name) => Names.Contains(name);

    /// <summary>
    /// The sources to ask which releases exist. Every mirror only repeats the origin's list, so at most one mirror is
    /// asked, and it comes last.
    /// </summary>
    public IEnumerable<ISource> ForListing(Request? request)
    {
        if (request is MicrosoftRequest)
            return [microsoft];
        var withOwnLists = Names.Where(name => name != Mirror.Name).SelectMany(Named);
        var needsMirror = ReadsOriginIndex && !Includes(Origin.Name);
        return needsMirror ? withOwnLists.Append(Mirrors.First()) : withOwnLists;
    }

    /// <summary>The sources to ask for an archive.</summary>
    public List<ISource> ForDownloading(DownloadRequest downloadRequest)
    {
        if (downloadRequest.Release.IsMicrosoft)
            return [microsoft];
        var sources = Names.SelectMany(Named).ToList();
        if (downloadRequest.ArchiveOnly)
            sources.RemoveAll(source => source.Form == PublishedForm.Module);
        if (!sources.Contains(goProxy))
            return sources;

        var prefersArchive = ToolchainModule.LacksWasmSupport(downloadRequest.Release);
        if (prefersArchive && settings[Setting.Sources].Items.Count == 0)
            PutOriginBeforeProxy(sources);
        // What the real `go` has downloaded already costs nothing, so it comes as early as a module may.
        if (ModuleCache.Holding(downloadRequest, go, goProxy) is { } cache)
            sources.Insert(prefersArchive ? sources.IndexOf(goProxy) : 0, cache);
        return sources;
    }

    /// <summary>
    /// The module proxy, if it may be tried first for a patch download. That requires that the user has set no source
    /// order and no mirror.
    /// </summary>
    internal GoProxy? FirstForPatch(DownloadRequest downloadRequest)
    {
        var hasOwnOrder = settings[Setting.Sources].Items.Count > 0 || Mirrors.Any();
        var sources = hasOwnOrder ? [] : ForDownloading(downloadRequest);
        return sources.Contains(goProxy) && sources[0] is not ModuleCache ? goProxy : null;
    }

    /// <summary>A user who set only GOPROXY may be unable to reach the origin, so it gets one short try.</summary>
    private void PutOriginBeforeProxy(List<ISource> sources)
    {
        if (sources.IndexOf(origin) < sources.IndexOf(goProxy))
            return;
        origin.AskOnlyBriefly();
        sources.Remove(goProxy);
        sources.Add(goProxy);
    }

    private IEnumerable<ISource> Named(string name) =>
        name switch
        {
            Mirror.Name => Mirrors,
            Origin.Name => [origin],
            _ => [goProxy],
        };

    /// <summary>
    /// The order when `sources` is not set. Of the origin and the proxy, the one that the user configured comes first.
    /// A user who configured only an origin is assumed to want no proxy.
    /// </summary>
    private string[] ImpliedNames()
    {
        var choseOrigin = settings.IsSet(Setting.Origin);
        var choseProxy = go["GOPROXY"] is not null;
        if (choseOrigin && !choseProxy)
            return [Mirror.Name, Origin.Name];
        if (choseProxy && !choseOrigin)
            return [Mirror.Name, GoProxy.Name, Origin.Name];
        return [Mirror.Name, Origin.Name, GoProxy.Name];
    }
}
