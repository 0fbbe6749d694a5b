using System.Text.Json.Nodes;
using GoShim.Core.Diagnosis;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Machine;

internal static class DoctorCommand
{
    public static CommandSpec Spec =>
        new("doctor", "", "Look for what would stop goshim from working, and say how to fix it", "doctor", Run)
        {
            Flags = [Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var results = call.Parts.Doctor.Examine();
        call.ReportList(results, ToJson, ToText);
        return results.TrueForAll(result => result.IsOk) ? ExitCode.Done : ExitCode.Failed;
    }

    private static JsonObject ToJson(CheckResult result) =>
        new JsonObject
        {
            ["check"] = result.Name,
            ["ok"] = result.IsOk,
            ["detail"] = result.Detail,
            ["fix"] = result.Fix,
        }.With(result.Advice);

    private static string ToText(List<CheckResult> results) => Table.Lines(results.Select(ToLine));

    private static string ToLine(CheckResult result) =>
        result.IsOk
            ? $"{(result.Advice is null ? "ok  " : "note")}     {result.Name}: {result.Detail}"
            : $"PROBLEM  {result.Name}: {result.Detail}\n    fix: {result.Fix}";
}
