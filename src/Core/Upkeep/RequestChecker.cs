using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Upkeep;

/// <summary>Checks that a requested toolchain exists, before the request is saved as a pin or as the default.</summary>
public sealed class RequestChecker(Locator locator, Catalog catalog)
{
    /// <returns>
    /// The version that the request means on this machine; null for a linked or system Go whose version is unknown.
    /// </returns>
    public GoVersion? RequireExists(Request request)
    {
        if (locator.Find(request) is { } toolchain)
            return toolchain.Version;
        if (request.IsForeign)
            throw locator.NotFound(request, $"{Reason.CommandLine}");
        return catalog.RequireExists(request).Version;
    }
}
