using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Reports;
using GoShim.Core.Selection;

namespace GoShim.Shim.Output;

/// <summary>What `why`, `audit` and `upgrade` print alike about projects.</summary>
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

    /// <summary>A place below the top folder, written from there. Any other place is returned as it is.</summary>
    public static string Below(string top, string place) =>
        Paths.IsWithin(place, top) ? Paths.PortableName(top, place) : place;

    /// <param name="command">The command that covers them, to be run at the top of the repository.</param>
    public static void ReportNotCovered(this Terminal terminal, List<SurveyedModule> others, string command, string top)
    {
        if (others.Count == 0)
            return;
        var named = string.Join(", ", others.Take(MostNamed).Select(NameAndGo));
        var more = others.Count > MostNamed ? $", and {others.Count - MostNamed} more" : "";
        terminal.Notice(
            $"not covered: {Wording.Count(others.Count, "other module")} of this repository with another Go: "
                + $"{named}{more}"
                + $"\n    to cover every module, run `{command}` in {top}"
        );
    }

    private static string NameAndGo(SurveyedModule other) =>
        $"{other.Module.Name} ({other.Resolution?.Name ?? other.Choice?.Request.ToString() ?? "unreadable"})";
}
