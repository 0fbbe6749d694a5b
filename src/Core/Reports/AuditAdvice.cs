using GoShim.Core.Formats;
using GoShim.Core.Resolving;

namespace GoShim.Core.Reports;

/// <summary>Says which commands fix the findings of an audit.</summary>
/// <param name="upgrade">The `upgrade` command that covers what the audit did.</param>
public sealed class AuditAdvice(Advisor advisor, string upgrade)
{
    private const string Unsupported = "an unsupported series gets no fixes";

    /// <param name="alreadyAdvised">A command that the user has just been given.</param>
    public List<string> On(ProjectAudit audit, string? alreadyAdvised = null)
    {
        var modules = audit.Modules.FindAll(module => module.Report is { IsVulnerable: true });
        var places = audit.Places.FindAll(place => place.Report.IsVulnerable);
        var movable = places.FindAll(each => each.Place is { IsEditable: true, IsKept: false });
        var reports = modules.Select(module => module.Report!).Concat(movable.Select(place => place.Report));

        var untracked = modules.Select(module => module.Surveyed.Untracked).OfType<string>();
        List<string> lines = [.. untracked.Select(ToTrack)];
        if (upgrade != alreadyAdvised && reports.Any(report => report.IsSupported != false))
            lines.Add($"`{upgrade}` moves each to the newest patch of its series");
        lines.AddRange(modules.Select(ToLeaveSeries).OfType<string>());
        lines.AddRange(movable.Where(place => place.Report.IsSupported == false).Select(ToLeaveSeries));
        if (movable.Count < places.Count)
            lines.Add("goshim edits no place that is marked as deliberate or fixed by digest; change it yourself");
        if (modules.Exists(module => module is { IsOfCommit: true, Surveyed.Untracked: null }))
            lines.Add("if a go.work or a pin file here is meant for everyone, add it to git");
        return [.. lines.Distinct()];
    }

    private static string ToTrack(string file) =>
        $"git does not track {file}; if it is meant for everyone, add it to git";

    private static string ToLeaveSeries(PlaceAudit place)
    {
        var command = place.Disagrees ? "goshim pin --everywhere" : "goshim pin stable --everywhere";
        return $"{Unsupported}; to move such a place, run `{command}`";
    }

    /// <returns>Null if its series is supported, or if it has a pin already, which git does not track.</returns>
    private string? ToLeaveSeries(ModuleAudit module)
    {
        if (module.Surveyed.Untracked is { } untracked && !PinText.IsModuleFile(untracked))
            return null;
        var release = module.Surveyed.Resolution?.Release ?? new(module.Report!.Subject.Version);
        var advice = advisor.On(release, module.Surveyed.Choice);
        return advice is { IsUnsupported: true } ? $"{Unsupported}; in such a module, {advice.Remedy.Text}" : null;
    }
}
