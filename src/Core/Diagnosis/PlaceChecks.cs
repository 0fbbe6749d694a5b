using GoShim.Core.Places;
using GoShim.Core.Projects;
using GoShim.Core.Reports;

namespace GoShim.Core.Diagnosis;

/// <summary>Checks the Dockerfiles, CI files and pin files of the working folder's repository.</summary>
public sealed class PlaceChecks(ProjectFinder projects, PlaceSurvey survey)
{
    /// <summary>
    /// They are no fault of this installation. `goshim pin --check` fails for them, and for any error.
    /// </summary>
    internal IEnumerable<string> Disagreements()
    {
        var report = GoShimException.IgnoringErrors(() => survey.Of(Inventory.OfWhole(projects.Current)));
        return report?.Disagreeing.Select(Describe) ?? [];
    }

    private static string Describe(SurveyedPlace surveyed)
    {
        var place = surveyed.Place;
        var fix = place.IsEditable ? "run `goshim pin --everywhere`" : "change it yourself";
        return $"{place} has {place.Text}: {surveyed.Disagreement}; {fix}";
    }
}
