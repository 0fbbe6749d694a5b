using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Text;
using GoShim.Core.Upkeep;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class VerifyCommand
{
    private const int MostShown = 5;
    private static readonly Flag Repair = new(
        "repair",
        "Reinstall each damaged toolchain, and have each damaged tool built again"
    );

    public static CommandSpec Spec =>
        new(
            "verify",
            "[REQUEST...]",
            "Check that the files of installed toolchains and tools have not changed",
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
        var repair = call.Has(Repair);
        if (repair)
            call.Parts.Sweeper.Sweep();
        var releases =
            requests.Count == 0 ? call.Parts.Store.Folders() : requests.Select(call.Parts.Locator.RequireOneRelease);
        var verdicts = call.Parts.Verifier.Verify([.. releases.Distinct()], repair, call.Batch);
        if (requests.Count == 0)
            verdicts.AddRange(call.Parts.ToolUpkeep.Verify(repair, call.Batch));

        call.ReportList(verdicts, ToJson, ToText);
        var damaged = verdicts
            .Where(verdict => verdict.Integrity == Integrity.Damaged)
            .GroupBy(verdict => verdict.Kind)
            .Select(kind => Wording.Count(kind.Count(), kind.Key))
            .ToList();
        if (damaged.Count > 0 && !repair)
            throw new GoShimException(
                $"found damage in {string.Join(" and ", damaged)}",
                "run `goshim verify --repair`"
            );
        return call.Outcome;
    }

    private static JsonObject ToJson(Verdict verdict) =>
        new()
        {
            ["name"] = verdict.Name,
            ["kind"] = verdict.Kind,
            ["status"] = Word(verdict.Integrity),
            ["problems"] = JsonWriting.Array(verdict.Problems.Select(problem => $"{problem}")),
        };

    private static string ToText(List<Verdict> verdicts) => Table.Lines(verdicts.SelectMany(LinesOf));

    private static IEnumerable<string> LinesOf(Verdict verdict)
    {
        var sequel = verdict.Integrity switch
        {
            Integrity.Removed => "; its next use builds it again",
            Integrity.Unchecked => "; no hashes were recorded for it",
            _ => "",
        };
        yield return $"{verdict.Name}: {Word(verdict.Integrity)}{sequel}";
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
            Integrity.Removed => "removed",
            Integrity.Unchecked => "unchecked",
            _ => "repaired",
        };
}
