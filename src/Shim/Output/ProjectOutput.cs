using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Places;
using GoShim.Core.Reports;
using GoShim.Core.Selection;

namespace GoShim.Shim.Output;

/// <summary>What `why`, `audit`, `pin` and `upgrade` print alike about projects.</summary>
internal static class ProjectOutput
{
    private const int MostNamed = 3;

    public static JsonObject ToJson(this Choice choice) =>
        new()
        {
            ["request"] = $"{choice.Request}",
            ["reason"] = $"{choice.Reason}",
            ["file"] = choice.Reason.File,
            ["line"] = choice.Reason.File is null ? null : choice.Reason.Line,
        };

    public static JsonObject ToJson(this Place place) =>
        new()
        {
            ["file"] = place.File,
            ["line"] = place.Line,
            ["text"] = place.Text,
            ["version"] = place.Request?.ToString(),
            ["matrix"] = place.IsInMatrix,
            ["kept"] = place.IsKept,
            ["doubt"] = place.Doubt,
        };

    public static JsonObject ToJson(this SurveyedPlace surveyed)
    {
        var json = surveyed.Place.ToJson();
        json["decides"] = surveyed.Decides;
        json["disagreement"] = surveyed.Disagreement;
        return json;
    }

    public static string TableOf(IEnumerable<SurveyedPlace> places, string top, string indent = "") =>
        Table.Of(places, each => [Below(top, $"{each.Place}"), each.Place.Text, RemarksOn(each, top)], indent);

    /// <summary>One line for each reason, with the first few of the paths that it holds for.</summary>
    public static IEnumerable<string> Grouped(IEnumerable<Omission> omissions, string top) =>
        omissions
            .GroupBy(omission => omission.Why, omission => Below(top, omission.Path))
            .Select(same => $"{FirstFew([.. same])} ({same.Key})");

    /// <summary>A place below the top folder, written from there. Any other place is returned as it is.</summary>
    public static string Below(string top, string place) =>
        Paths.IsWithin(place, top) ? Paths.PortableName(top, place) : place;

    /// <param name="command">The command that covers them, to be run at the top of the repository.</param>
    public static void ReportNotCovered(this Terminal terminal, List<SurveyedModule> others, string command, string top)
    {
        if (others.Count == 0)
            return;
        terminal.Notice(
            $"not covered: {Wording.Count(others.Count, "other module")} of this repository with another Go: "
                + FirstFew(others.ConvertAll(NameAndGo))
                + $"\n    to cover every module, run `{command}` in {top}"
        );
    }

    private static string FirstFew(List<string> names)
    {
        var more = names.Count > MostNamed ? $", and {names.Count - MostNamed} more" : "";
        return string.Join(", ", names.Take(MostNamed)) + more;
    }

    private static string RemarksOn(SurveyedPlace surveyed, string top)
    {
        var place = surveyed.Place;
        var role = surveyed switch
        {
            { Place: { Kind: PlaceKind.GoLine, Request.Floor.CanSwitch: false } } => "the minimum",
            { Decides: true } => "selects the Go",
            { Place.Kind: PlaceKind.GoLine } => "the minimum",
            { Place.IsInMatrix: true } => "in a matrix",
            { Place.IsKept: true } => "marked as deliberate",
            _ => surveyed.Disagreement?.Replace(top + Path.DirectorySeparatorChar, ""),
        };
        return string.Join("; ", new[] { role, place.Doubt }.OfType<string>());
    }

    private static string NameAndGo(SurveyedModule other) =>
        $"{other.Module.Name} ({other.Resolution?.Name ?? other.Choice?.Request.ToString() ?? "unreadable"})";
}
