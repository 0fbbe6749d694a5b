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
            "audit --recursive",
            Run
        )
        {
            Flags = [All, Flag.Recursive, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        if (call.Has(All) && call.Has(Flag.Recursive))
            throw call.Misuse("--all audits installed toolchains and --recursive audits projects, so give only one");
        if (call.Has(Flag.Recursive))
            return RecursiveAuditCommand.Run(call);
        if (call.Has(All))
            return Report(
                call,
                [.. call.Parts.Store.Installed().Select(each => new AuditSubject(each.Name, each.Version))]
            );

        var resolver = call.Parts.Resolver;
        var decision = resolver.DespiteOldest(resolver.DecideHere(Access.Query), Access.Query);
        var resolution = decision.RequireWinner();
        var exitCode = Report(call, [new(resolution.Name, resolution.Version)]);
        if (decision.Refusal is { } refusal)
            call.Terminal.Warn(refusal.Message, refusal.Hint);
        else if (exitCode == ExitCode.Failed && call.Parts.Advisor.On(resolution) is { } advice)
            call.Terminal.Notice($"to update, run `{advice.Command}`");
        var others = call.Parts.ModuleSurvey.OthersIn(call.Project, resolution.Name);
        call.Terminal.ReportNotCovered(others, "goshim audit --recursive", call.Project.Root);
        return exitCode;
    }

    private static int Report(Invocation call, List<AuditSubject> subjects)
    {
        var reports = call.Parts.Auditor.Audit(subjects);
        call.ReportList(reports, ToJson, ToText);
        return reports.Exists(report => report.Findings.Count > 0) ? ExitCode.Failed : ExitCode.Done;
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
        var advice = report.AllFixedIn is { } fix ? $"  The oldest release with all those fixes is {fix}.\n" : "";
        return $"{report.Name}: {CountOf(report)}{status}\n{Table.Of(report.Findings, ToRow, "  ")}{advice}";
    }

    public static string CountOf(AuditReport report) =>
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

    private static JsonObject ToJson(AuditReport report) =>
        new()
        {
            ["toolchain"] = report.Name,
            ["version"] = $"{report.Version}",
            ["supported"] = report.IsSupported,
            ["findings"] = JsonWriting.Array(report.Findings, ToJson),
        };

    public static JsonObject ToJson(Finding finding) =>
        new()
        {
            ["id"] = finding.Id,
            ["summary"] = finding.Summary,
            ["aliases"] = JsonWriting.Array(finding.Aliases),
            ["fixed_in"] = finding.FixedIn?.ToString(),
            ["platforms"] = JsonWriting.Array(finding.Platforms),
        };
}
