using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Diagnosis;

/// <summary>Checks that each source is reachable.</summary>
public sealed class SourceChecks(SourceOrder order, OriginIndex index, Origin origin, GoProxy goProxy, Fetcher fetcher)
{
    internal IEnumerable<Check> Probes()
    {
        index.BypassCache();
        foreach (var mirror in order.Includes(Mirror.Name) ? order.Mirrors : [])
            yield return Probe(Mirror.Name, "the `mirror` setting", () => Reach(mirror.Address));
        if (order.Includes(Origin.Name))
            yield return Probe(Origin.Name, "the `origin` setting", ReachOrigin);
        if (order.Includes(GoProxy.Name) && !goProxy.IsOff)
            yield return Probe(GoProxy.Name, "GOPROXY", ReachProxy);
    }

    private static Check Probe(string source, string setBy, Func<string> ask) =>
        new(source, () => WithOwnAdvice(source, setBy, ask));

    /// <summary>Replaces the usual hint, which says to run `goshim doctor` and so is no help here.</summary>
    private static string WithOwnAdvice(string source, string setBy, Func<string> ask)
    {
        try
        {
            return ask();
        }
        catch (GoShimException failure) when (failure.Hint is null or SourceException.UsualHint)
        {
            throw new GoShimException(
                failure.Message,
                $"check your network, HTTPS_PROXY and {setBy}, or leave {source} out of `sources`",
                failure
            );
        }
    }

    private string Reach(Address mirror)
    {
        if (mirror.LocalPath is { } folder && !Directory.Exists(folder))
            throw new GoShimException($"{mirror} does not exist");
        // A mirror need only serve archives, so even a "not found" response shows that it is reachable.
        fetcher.TryGet(mirror.Join(OriginIndex.FileName), Limits.Listing);
        return $"{mirror} answers";
    }

    private string ReachOrigin()
    {
        var stable = new ChannelRequest(Old: false);
        var newest = stable.Pick(origin.Releases(stable, platform: null));
        return $"{index.Address} answers; stable is {newest}";
    }

    private string ReachProxy() => $"lists {Wording.Count(goProxy.Releases(null, Platform.Current).Count, "release")}";
}
