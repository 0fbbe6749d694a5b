using GoShim.Core;
using GoShim.Core.Audit;
using GoShim.Core.Reports;

namespace GoShim.Shim.Output;

/// <param name="File">The built program that records this Go; null for any other audit.</param>
internal sealed record ToolchainAudit(AuditReport Report, string? File = null);

/// <summary>All that `goshim audit` prints. This part has the text, and the other part has the JSON.</summary>
/// <param name="Toolchains">Each is shown with all of its findings.</param>
/// <param name="Projects">Null if no folder was searched.</param>
/// <param name="Top">The folder that was searched.</param>
internal sealed partial record AuditOutput(List<ToolchainAudit> Toolchains, ProjectAudit? Projects, string Top)
{
    public required DateOnly? DatabaseDate { get; init; }

    public required List<string> NotChecked { get; init; }

    public string ToText()
    {
        var paragraphs = string.Join('\n', Toolchains.Select(ToParagraph));
        var omissions = ProjectOutput.Grouped(Projects?.Omissions ?? [], Top);
        var notChecked = Table.Lines(omissions.Concat(NotChecked).Select(what => $"not checked: {what}"));
        var date = DatabaseDate is { } known
            ? $"the database last changed on {known:O}"
            : "the database does not say when it last changed";
        return $"{paragraphs}{(Projects is null ? "" : ToText(Projects))}{notChecked}{date}\n";
    }

    private static string ToParagraph(ToolchainAudit audit)
    {
        var report = audit.Report;
        var series = report.Subject.Version.Series;
        var status = report.IsSupported switch
        {
            null => "",
            true => $"; {series} is supported",
            false => $"; {series} is no longer supported (the oldest that is: {report.Support!.OldestSupported})",
        };
        var title = audit.File is null ? report.Name : $"{audit.File}, built by {report.Name}";
        var advice = report.AllFixedIn is { } fix ? $"  The oldest release with all those fixes is {fix}.\n" : "";
        return $"{title}: {CountOf(report)}{status}\n{Table.Of(report.Findings, ToRow, "  ")}{advice}";
    }

    private static string CountOf(AuditReport report) =>
        report.Findings.Count switch
        {
            0 => "no known vulnerabilities",
            1 => "1 known vulnerability",
            var many => $"{many} known vulnerabilities",
        };

    private static string[] ToRow(Finding finding)
    {
        var fix = finding.FixedIn is null ? "no fix yet" : $"fixed in {finding.FixedIn}";
        var limit = finding.Platforms.Count > 0 ? $" (only on {string.Join(", ", finding.Platforms)})" : "";
        return [finding.Id, fix, finding.Summary + limit];
    }

    private static string RemarksOn(AuditReport report, params string?[] others) =>
        Table.Remarks([
            CountOf(report),
            report.AllFixedIn is { } fix ? $"fixed in {fix.Name}" : null,
            report.Findings.Count(finding => finding.FixedIn is null) is var open and > 0
                ? $"{open} with no fix yet"
                : null,
            report.IsSupported == false ? "unsupported series" : null,
            .. others,
        ]);

    private static string SummaryOf(ProjectAudit audit)
    {
        var modules = audit
            .Modules.Where(module => module.Report is not null)
            .GroupBy(module => module.Surveyed.Module.Name)
            .ToList();
        var vulnerable =
            modules.Count(same => same.Any(module => module.Report!.IsVulnerable))
            + audit.Places.Count(place => place.Report.IsVulnerable);
        var places = audit.Places.Count == 0 ? "" : $" and {Wording.Count(audit.Places.Count, "other place")}";
        var errors = audit.Failures == 0 ? "" : $"; {audit.Failures} more could not be checked";
        var verdict = $"{(vulnerable == 0 ? "none" : vulnerable)} on a vulnerable Go";
        return $"checked {Wording.Count(modules.Count, "module")}{places}: {verdict}{errors}\n";
    }

    private string ToText(ProjectAudit audit)
    {
        var isEmpty = audit is { Modules: [], Places: [], Errors: [] };
        if (isEmpty && Toolchains.Count > 0)
            return "";
        var modules = audit.Modules.Where(module =>
            module.Report?.IsVulnerable != false || module.Surveyed.Refusal is not null
        );
        string[][] rows =
        [
            .. modules.Select(ToRow),
            .. audit.Places.Where(place => place.Report.IsVulnerable).Select(ToRow),
            .. audit.Errors.Select(file =>
                (string[])[ProjectOutput.Below(Top, file.Path), $"error: {file.Error.WithHint}"]
            ),
        ];
        var gap = Toolchains.Count > 0 && rows.Length > 0 ? "\n" : "";
        return gap + Table.Of(rows) + SummaryOf(audit);
    }

    private string[] ToRow(ModuleAudit audit)
    {
        var module = audit.Surveyed;
        if (audit.Report is not { } report)
            return [module.Module.Name, $"error: {module.Error!.WithHint}"];
        var place = ProjectOutput.Below(Top, $"{module.Choice!.Reason}");
        var remarks = RemarksOn(
            report,
            module.Refusal is null ? null : "forbidden by the `oldest` setting",
            audit.IsOfCommit ? "selected by the committed files, although another Go runs here" : null
        );
        return [module.Module.Name, report.Name, module.LockPath is null ? place : $"{place} (locked)", remarks];
    }

    private string[] ToRow(PlaceAudit audit)
    {
        var place = audit.Place;
        var remarks = RemarksOn(audit.Report, place.Doubt, place.IsKept ? "marked as deliberate" : null);
        return [ProjectOutput.Below(Top, $"{place}"), audit.Report.Name, place.Text, remarks];
    }
}
