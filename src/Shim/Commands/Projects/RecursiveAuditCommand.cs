using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Reports;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

/// <summary>`goshim audit --recursive`.</summary>
internal static class RecursiveAuditCommand
{
    public static int Run(Invocation call)
    {
        var top = call.Project.Start;
        var audits = call.Parts.RecursiveAuditor.Run(top);
        call.ReportList(audits, ToJson, all => ToText(all, top));
        var vulnerable = audits.FindAll(audit => audit.IsVulnerable);
        if (vulnerable.Exists(audit => audit.Report!.IsSupported != false))
            call.Terminal.Notice("`goshim upgrade --recursive --pin` moves each to the newest patch of its series");
        var advice = vulnerable.Select(audit => call.Parts.Advisor.On(audit.Surveyed.Resolution));
        foreach (
            var command in advice.Where(each => each?.IsUnsupported == true).Select(each => each!.Command).Distinct()
        )
            call.Terminal.Notice($"an unsupported series gets no fixes; in such a module, run `{command}`");
        return audits.Exists(NeedsAttention) ? ExitCode.Failed : ExitCode.Done;
    }

    private static bool NeedsAttention(ModuleAudit audit) => audit.IsVulnerable || audit.Report is null;

    private static string ToText(List<ModuleAudit> audits, string top)
    {
        var vulnerable = audits.Count(audit => audit.IsVulnerable);
        var failed = audits.Count(audit => audit.Report is null);
        var summary =
            $"checked {Wording.Count(audits.Count - failed, "module")}: "
            + $"{(vulnerable == 0 ? "none" : vulnerable)} on a vulnerable Go";
        var errors = failed == 0 ? "" : $"; {failed} more could not be checked";
        var listed = audits.Where(audit => NeedsAttention(audit) || audit.Surveyed.Refusal is not null);
        return $"{Table.Of(listed, audit => ToRow(audit, top))}{summary}{errors}\n";
    }

    private static string[] ToRow(ModuleAudit audit, string top)
    {
        var module = audit.Surveyed;
        if (audit.Report is not { } report)
            return [module.Module.Name, $"error: {module.Error!.WithHint}"];
        var place = ProjectOutput.Below(top, $"{module.Choice!.Reason}");
        var remarks = Table.Remarks(
            AuditCommand.CountOf(report),
            report.AllFixedIn is { } fix ? $"fixed in {fix.Name}" : null,
            report.Findings.Count(finding => finding.FixedIn is null) is var open and > 0
                ? $"{open} with no fix yet"
                : null,
            report.IsSupported == false ? "unsupported series" : null,
            module.Refusal is null ? null : "forbidden by the `oldest` setting"
        );
        return
        [
            module.Module.Name,
            report.Name,
            module.Resolution!.Lock is null ? place : $"{place} (locked)",
            remarks,
        ];
    }

    private static JsonObject ToJson(ModuleAudit audit) =>
        new()
        {
            ["module"] = audit.Surveyed.Module.Name,
            ["toolchain"] = audit.Surveyed.Resolution?.Name,
            ["version"] = audit.Report?.Version.ToString(),
            ["supported"] = audit.Report?.IsSupported,
            ["decided_by"] = audit.Surveyed.Choice?.ToJson(),
            ["lock"] = audit.Surveyed.Resolution?.Lock?.Path,
            ["fixed_in"] = audit.Report?.AllFixedIn?.ToString(),
            ["findings"] = JsonWriting.Array(audit.Report?.Findings ?? [], AuditCommand.ToJson),
            ["forbidden"] = audit.Surveyed.Refusal?.Message,
            ["error"] = audit.Surveyed.Error?.Message,
        };
}
