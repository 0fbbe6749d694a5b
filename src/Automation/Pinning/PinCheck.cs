using GoShim.Core;
using GoShim.Core.Launching;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Automation.Pinning;

/// <summary>Refuses a pin that no launch could follow.</summary>
public sealed class PinCheck(
    RequestCheck requests,
    ModuleFinder modules,
    AgeLimit ageLimit,
    Locator locator,
    Catalog catalog
)
{
    internal void RequireUsable(Request request, string folder)
    {
        var module = modules.Find(folder);
        if (requests.RequireExists(request) is not { } version)
            return;
        // A launch narrows a moving request in the limit's own series, and does not refuse it.
        var willBeNarrowed = request.Fixed is null && version.Series == ageLimit.Oldest?.Series;
        if (!willBeNarrowed)
            ageLimit.Require(version, new(request, Reason.CommandLine) { FromRepository = true });

        if (module?.GoVersion is not { } goLine || version >= goLine)
            return;
        throw new GoShimException(
            $"{request} means {version.Name}, "
                + $"which is older than the go {goLine} that {module.Path}:{module.Go!.Number} needs",
            WouldInstallHelp(request, goLine) ? $"run `goshim install {request}` first" : $"pin {goLine} or newer"
        );
    }

    /// <summary>A moving request means what is installed, and a newer release might answer it.</summary>
    private bool WouldInstallHelp(Request request, GoVersion goLine)
    {
        var meansInstalled = request.Fixed is null && locator.Find(request)?.Release is not null;
        var canReachSeries = request.Floor is null || request.Floor.Series == goLine.Series;
        return meansInstalled && canReachSeries && catalog.Newest(request).Version >= goLine;
    }
}
