using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>Checks that a request means something before it is written down as a pin or as the default.</summary>
public sealed class RequestCheck(Resolver resolver, Locator locator, Catalog catalog)
{
    /// <returns>The version that it means on this machine; null for a foreign Go that does not say.</returns>
    public GoVersion? RequireExists(Request request)
    {
        if (request.IsForeign)
            return resolver.Resolve(new(request, Reason.CommandLine)).Version;
        return locator.Find(request)?.Version ?? catalog.RequireExists(request).Version;
    }
}
