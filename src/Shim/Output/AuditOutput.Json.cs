using System.Text.Json.Nodes;
using GoShim.Core.Audit;
using GoShim.Core.Places;
using GoShim.Core.Reports;
using GoShim.Core.Text;

namespace GoShim.Shim.Output;

internal sealed partial record AuditOutput
{
    /// <summary>One array. Every row has the keys of a report, and `kind` says which others it has.</summary>
    public JsonArray ToJson()
    {
        JsonObject[] rows =
        [
            .. Toolchains.Select(ToJson),
            .. Projects?.Modules.Select(ToJson) ?? [],
            .. Projects?.Places.Select(ToJson) ?? [],
            .. Projects?.Errors.Select(ToJson) ?? [],
            .. Projects?.Omissions.Select(ToJson) ?? [],
        ];
        return JsonWriting.Array(rows, row => row);
    }

    private static JsonObject ToJson(Finding finding) =>
        new()
        {
            ["id"] = finding.Id,
            ["summary"] = finding.Summary,
            ["aliases"] = JsonWriting.Array(finding.Aliases),
            ["fixed_in"] = finding.FixedIn?.ToString(),
            ["platforms"] = JsonWriting.Array(finding.Platforms),
        };

    private JsonObject RowOf(string kind, AuditReport? report) =>
        new()
        {
            ["kind"] = kind,
            ["toolchain"] = report?.Name,
            ["version"] = report?.Version,
            ["supported"] = report?.IsSupported,
            ["fixed_in"] = report?.AllFixedIn?.ToString(),
            ["findings"] = JsonWriting.Array(report?.Findings ?? [], ToJson),
            ["database_date"] = DatabaseDate?.ToString("O"),
        };

    private JsonObject ToJson(ToolchainAudit audit)
    {
        var row = RowOf(audit.File is null ? "toolchain" : "program", audit.Report);
        row["file"] = audit.File;
        return row;
    }

    private JsonObject ToJson(ModuleAudit audit)
    {
        var module = audit.Surveyed;
        var row = RowOf(audit.IsOfCommit ? "commit" : "module", audit.Report);
        row["module"] = module.Module.Name;
        row["toolchain"] = audit.Report?.Name ?? module.Resolution?.Name;
        row["decided_by"] = module.Choice?.ToJson();
        row["lock"] = module.LockPath;
        row["forbidden"] = module.Refusal?.Message;
        row["error"] = module.Error?.Message;
        return row;
    }

    private JsonObject ToJson(PlaceAudit audit)
    {
        var row = RowOf("place", audit.Report);
        row["place"] = audit.Place.ToJson();
        return row;
    }

    private JsonObject ToJson(FileError file)
    {
        var row = ToJson(new Omission(file.Path, file.Error.Message));
        row["error"] = file.Error.Message;
        return row;
    }

    private JsonObject ToJson(Omission omission)
    {
        var row = RowOf("not_checked", report: null);
        row["what"] = omission.Path;
        row["why"] = omission.Why;
        return row;
    }
}
