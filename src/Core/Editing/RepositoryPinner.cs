using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Places;
using GoShim.Core.Projects;
using GoShim.Core.Reports;
using GoShim.Core.Resolving;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Editing;

/// <param name="Lock">The lock that was refreshed with the pin, if there is one.</param>
public sealed record PinResult(LockFile? Lock, PlacePlan Places);

/// <summary>
/// `goshim pin --everywhere`: writes a pin, and gives each place that disagrees its project's Go, at the precision that
/// the place is written in. It is one edit, so all of it is made or none.
/// </summary>
public sealed class RepositoryPinner(
    PinEditor pins,
    PlaceSurvey survey,
    Catalog catalog,
    OtherManagersLock otherLock,
    TrackedEnvironment environment
)
{
    /// <param name="pin">Null to keep each project's Go.</param>
    /// <param name="everywhere">Null to write only the pin.</param>
    public PinResult Write(PinMove? pin, Inventory? everywhere, ProjectEdit edit)
    {
        var result = new PinResult(pin is null ? null : pins.Apply(pin), PlacePlan.Empty);
        if (everywhere is null)
            return result;
        var report = survey.Of(everywhere);
        if (report.Errors.FirstOrDefault() is { } error)
            throw error;
        foreach (var place in Lagging(report, pin))
            Add(place, result.Places);
        PlacePlan.Write(result.Places.Moves, edit, otherLock);
        return result;
    }

    /// <summary>The places that a pin has left behind.</summary>
    public List<SurveyedPlace> LeftBy(PinMove pin, Inventory inventory) => Lagging(survey.Of(inventory), pin);

    /// <summary>
    /// The project's Go or, if go.mod has a directive that needs a newer one, the first series with it.
    /// </summary>
    private static Request WhatBuilds(ProjectToolchain project)
    {
        var committed = project.Committed;
        if (committed.Ceiling is not { } newest || project.Choice.UnmetModuleRequirement(newest) is not { } unmet)
            return committed;
        return SeriesRequest.Onwards(unmet.Since);
    }

    private List<SurveyedPlace> Lagging(PlaceReport report, PinMove? pin) =>
        report.Places.FindAll(place =>
            (pin is null || place.Projects.Any(project => project.Deciding.File == pin.Path))
            && (place.Disagreement is not null || LagsChannel(place))
        );

    /// <summary>Only a source can say what `stable` means, so the check, which uses no network, misses these.</summary>
    private bool LagsChannel(SurveyedPlace surveyed) =>
        surveyed
            is {
                IsCompared: true,
                Place.Request.Floor: { } named,
                Projects: [{ Committed: ChannelRequest channel }, ..]
            }
        && named.Series.Floor < catalog.Newest(channel).Version.Series.Floor;

    private void Add(SurveyedPlace surveyed, PlacePlan plan)
    {
        var place = surveyed.Place;
        var targets = surveyed.Projects.Select(project => TargetFor(place, project)).Distinct().ToList();
        if (targets is not [var target])
            plan.Stuck.Add(new(place, $"the modules differ, so change it to {string.Join(" or ", targets)} yourself"));
        else if (target != place.Request)
            plan.Add(place, target, environment.Files);
    }

    private Request TargetFor(Place place, ProjectToolchain project)
    {
        var wanted = WhatBuilds(project);
        var namesSeries =
            place is { Request: SeriesRequest { IsSpeltAsRange: false }, Kind: not PlaceKind.ToolchainLine };
        if (namesSeries && wanted.Floor is { IsPrerelease: false } floor)
            return new SeriesRequest(floor.Series);
        var version = catalog.Newest(wanted, $"{project.Deciding.Place}").Version;
        // Until a series is released, its name is no image's tag, and no version to setup-go.
        return namesSeries && !version.IsPrerelease ? new SeriesRequest(version.Series) : new ExactRequest(version);
    }
}
