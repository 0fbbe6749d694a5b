using System.Text.Json.Nodes;
using GoShim.Core.Audit;
using GoShim.Core.Resolving;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class AuditCommand
{
    private static readonly Flag All = new("all", "Audit every installed toolchain");

    public static CommandSpec Spec =>
        new(
            "audit",
            "",
            "List the known vulnerabilities of this folder's toolchain; exit with 1 if there are any",
            "audit --all",
            Run
        )
        {
            Flags = [All, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var reports = call.Parts.Auditor.Audit(Subjects(call));
        call.ReportList(reports, ToJson, ToText);
        return reports.Exists(report => report.Findings.Count > 0) ? ExitCode.Failed : ExitCode.Done;
    }

    private static List<AuditSubject> Subjects(Invocation call)
    {
        if (call.Has(All))
            return
            [
                .. call
                    .Parts.Store.Installed()
                    .Select(toolchain => new AuditSubject(toolchain.Name, toolchain.Version)),
            ];
        var resolution = call.Parts.Resolver.DecideHere(Access.Query).RequireWinner();
        return [new(resolution.Name, resolution.Version)];
    }

    private static string ToText(List<AuditReport> reports) =>
        reports.Count == 0 ? "no toolchain is installed\n" : string.Join('\n', reports.Select(ToParagraph));

    private static string ToParagraph(AuditReport report)
    {
        var series = report.Version.Series;
        var status = report.IsSupported switch
        {
            null => "",
            true => $"; {series} is supported",
            false => $"; {series} is no longer supported (the oldest that is: {report.Support!.OldestSupported})",
        };
        var count = report.Findings.Count switch
        {
            0 => "no known vulnerabilities",
            1 => "1 known vulnerability",
            var many => $"{many} known vulnerabilities",
        };
        var advice = report.AllFixedIn is { } fix ? $"  The oldest release with all those fixes is {fix}.\n" : "";
        return $"{report.Name}: {count}{status}\n{Table.Of(report.Findings, ToRow, "  ")}{advice}";
    }

    private static string[] ToRow(Finding finding)
    {
        var fix = finding.FixedIn is null ? "no fix yet" : $"fixed in {finding.FixedIn}";
        var limit = finding.Platforms.Count > 0 ? $" (only on {string.Join(", ", finding.Platforms)})" : "";
        return [finding.Id, fix, finding.Summary + limit];
    }

    private static JsonObject ToJson(AuditReport report) =>
        new()
        {
            ["toolchain"] = report.Name,
            ["version"] = $"{report.Version}",
            ["supported"] = report.IsSupported,
            ["findings"] = JsonWriting.Array(report.Findings, ToJson),
        };

    private static JsonObject ToJson(Finding finding) =>
        new()
        {
            ["id"] = finding.Id,
            ["summary"] = finding.Summary,
            ["aliases"] = JsonWriting.Array(finding.Aliases),
            ["fixed_in"] = finding.FixedIn?.ToString(),
            ["platforms"] = JsonWriting.Array(finding.Platforms),
        };
}
