using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Managing;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class VerifyCommand
{
    private const int MostShown = 5;
    private static readonly Flag Repair = new("repair", "Reinstall each damaged toolchain");

    public static CommandSpec Spec =>
        new(
            "verify",
            "[REQUEST...]",
            "Check that the files of installed toolchains have not changed",
            "verify --repair",
            Run
        )
        {
            Flags = [Repair, Flag.Json],
            Completes = Operand.Installed,
        };

    private static int Run(Invocation call)
    {
        var requests = call.Operands.ConvertAll(call.RequestOf);
        var releases =
            requests.Count == 0 ? call.Parts.Store.Folders() : requests.Select(call.Parts.Locator.RequireOneRelease);
        var verdicts = call.Parts.Verifier.Verify([.. releases.Distinct()], call.Has(Repair), call.Batch);

        call.ReportList(verdicts, ToJson, ToText);
        var damaged = verdicts.Count(verdict => verdict.Integrity == Integrity.Damaged);
        if (damaged > 0 && !call.Has(Repair))
            throw new GoShimException(
                $"found damage in {Wording.Count(damaged, "toolchain")}",
                "run `goshim verify --repair`"
            );
        return call.Outcome;
    }

    private static JsonObject ToJson(Verdict verdict) =>
        new()
        {
            ["name"] = verdict.Release.Name,
            ["status"] = Word(verdict.Integrity),
            ["problems"] = JsonWriting.Array(verdict.Problems.Select(problem => $"{problem}")),
        };

    private static string ToText(List<Verdict> verdicts) => Table.Lines(verdicts.SelectMany(LinesOf));

    private static IEnumerable<string> LinesOf(Verdict verdict)
    {
        yield return $"{verdict.Release}: {Word(verdict.Integrity)}";
        foreach (var problem in verdict.Problems.Take(MostShown))
            yield return $"  {problem}";
        if (verdict.Problems.Count > MostShown)
            yield return $"  and {verdict.Problems.Count - MostShown} more";
    }

    private static string Word(Integrity integrity) =>
        integrity switch
        {
            Integrity.Ok => "ok",
            Integrity.Damaged => "damaged",
            _ => "repaired",
        };
}
