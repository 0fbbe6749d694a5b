using System.Text.Json.Nodes;
using GoShim.Core.Diagnosis;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Machine;

internal static class DoctorCommand
{
    public static CommandSpec Spec =>
        new(
            "doctor",
            "",
            "Check this installation for problems, show how to fix them, and print what a bug report needs",
            "doctor",
            Run
        )
        {
            Flags = [Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var results = call.Parts.Doctor.Examine();
        var facts = call.Parts.BugReportFacts.Gather();
        call.Report(results, all => ToJson(all, facts), all => ToText(all, facts));
        return results.TrueForAll(result => result.IsOk) ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>The facts come last, in the form of checks that passed.</summary>
    private static JsonArray ToJson(List<CheckResult> results, List<Fact> facts) =>
        JsonWriting.Array(
            results.Concat(facts.Select(fact => new CheckResult(fact.Name, IsOk: true, fact.Value, Fix: null))),
            ToJson
        );

    private static JsonObject ToJson(CheckResult result) =>
        new JsonObject
        {
            ["check"] = result.Name,
            ["ok"] = result.IsOk,
            ["detail"] = result.Detail,
            ["fix"] = result.Fix,
        }.With(result.Advice);

    private static string ToText(List<CheckResult> results, List<Fact> facts) =>
        $"{Table.Of(facts, fact => [fact.Name, fact.Value])}\n{Table.Lines(results.Select(ToLine))}";

    private static string ToLine(CheckResult result) =>
        result.IsOk
            ? $"{(result.IsNote ? "note" : "ok  ")}     {result.Name}: {result.Detail}"
            : $"PROBLEM  {result.Name}: {result.Detail}\n    fix: {result.Fix}";
}
