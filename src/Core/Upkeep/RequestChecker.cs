using GoShim.Core.Configuration;
using GoShim.Core.Formats;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Upkeep;

/// <summary>Checks a request before it is saved as a pin or as the default.</summary>
public sealed class RequestChecker(Locator locator, Catalog catalog, AgeLimit ageLimit, Settings settings)
{
    /// <summary>Refuses a request that does not exist, or that the `oldest` setting forbids.</summary>
    /// <returns>What it means on this machine; null for a linked or system Go whose version is unknown.</returns>
    internal GoVersion? RequireAllowed(Request request, OldestRule rule)
    {
        var toolchain = locator.Find(request);
        if (toolchain is null && request.IsForeign)
            throw locator.NotFound(request, $"{Reason.CommandLine}");
        var version = toolchain is null ? catalog.RequireExists(request).Version : toolchain.Version;

        // Where a request allows a later release, a launch takes one that `oldest` allows.
        var choice = new Choice(request, Reason.CommandLine) { OldestRule = rule };
        var canMove =
            request is ChannelRequest || (request is SeriesRequest && ageLimit.Narrow(choice, request) is not null);
        return !canMove && ageLimit.Violation(version, choice) is { } tooOld ? throw tooOld : version;
    }

    /// <summary>
    /// The request that other programs can read in this file. For example, asdf and Go need an exact release, so "1.26"
    /// becomes the newest release of that series.
    /// </summary>
    internal Request PortableIn(string path, Request request)
    {
        if (PinText.CanHold(path, request))
            return request;
        if (request is SeriesRequest or ChannelRequest)
            return catalog.Newest(request).Request;
        throw new GoShimException(
            $"the other programs that read {Path.GetFileName(path)} would not understand {request}",
            $"run `goshim pin {request}`, which writes {ProjectFile.Name}"
        );
    }

    /// <summary>Go allows no `toolchain` line that repeats the go line, so the go line has to do.</summary>
    internal Request ByGoLineAlone(string path, Request asked, Request goLine)
    {
        var reading = GoLineReading.Of(settings[Setting.GoLine].Text, goLine);
        var selected = reading.RequestFor(goLine);
        if (!reading.IsOnlyMinimum && (asked.Fixed is null || selected == asked))
            return selected;
        throw new GoShimException(
            $"cannot pin {asked} in {path}: Go allows no `toolchain` line that repeats the `go` line, "
                + $"and {reading.Explain(selected)}",
            $"run `goshim pin {asked}`, which writes {ProjectFile.Name}"
        );
    }

    /// <summary>Refuses a pin that every launch would reject.</summary>
    internal void RequireUsablePin(Request request, ModuleFile? module)
    {
        var version = RequireAllowed(request, OldestRule.Strict);
        if (version is null || module?.GoVersion is not { } goLine || version >= goLine)
            return;
        var wouldInstallHelp = WouldInstallHelp(request, goLine);
        // With a series pin, a launch moves to the later patch that the module needs.
        if (wouldInstallHelp && request.From(goLine) is not null)
            return;
        throw new GoShimException(
            $"{request} means {version.Name}, "
                + $"which is older than the go {goLine} that {module.Path}:{module.Go!.Number} needs",
            wouldInstallHelp ? $"run `goshim install {request}` first" : $"pin {goLine} or newer"
        );
    }

    /// <summary>
    /// True if a non-exact request, such as `1.24`, now resolves to an installed release, and its newest release would
    /// satisfy the go line.
    /// </summary>
    private bool WouldInstallHelp(Request request, GoVersion goLine)
    {
        var meansInstalled = request.Fixed is null && locator.Find(request)?.Release is not null;
        var canReachSeries = request.Floor is null || request.Floor.Series == goLine.Series;
        return meansInstalled && canReachSeries && catalog.Newest(request).Version >= goLine;
    }
}
