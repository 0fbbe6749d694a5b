using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class VerifyCommand
{
    private const int MostShown = 5;
    private static readonly Flag Repair = new("repair", "Install again whatever is damaged");

    public static CommandSpec Spec =>
        new(
            "verify",
            "[REQUEST...]",
            "Check installed toolchains' files against their receipts",
            "verify --repair",
            Run
        )
        {
            Flags = [Repair, Flag.Json],
            Completes = Operand.Installed,
        };

    private static int Run(Invocation call)
    {
        var engine = call.Engine;
        var releases =
            call.Operands.Count == 0
                ? engine.Store.Folders()
                : call.Operands.ConvertAll(call.RequestOf).Select(request => UninstallCommand.Find(engine, request));
        List<(Release Release, string Status, List<string> Problems)> results = [];
        var exitCode = call.ForEach(releases.Distinct().ToList(), release =>
        {
            var problems = TreeCheck.Differences(engine.Store, release);
            // Another goshim may have been replacing or removing it just then.
            if (problems.Count > 0 && !Directory.Exists(engine.Store.At(release).Root))
                return;
            results.Add((release, problems.Count == 0 ? "ok" : "damaged", problems));
            if (problems.Count == 0 || !call.Has(Repair))
                return;
            engine.Installer.Repair(release);
            results[^1] = (release, "repaired", problems);
        });

        call.Report(() => Json.Array(results, result => new JsonObject
                {
                    ["name"] = result.Release.Name,
                    ["status"] = result.Status,
                    ["problems"] = Json.Array(result.Problems),
                }), () => Table.Lines(results.SelectMany(result => result.Problems.Take(MostShown).Concat(result.Problems.Count > MostShown ? [$"and {result.Problems.Count - MostShown} more"] : []).Select(problem => "  " + problem).Prepend($"{result.Release}: {result.Status}"))));
        if (results.Count(result => result.Status == "damaged") is > 0 and var damaged && !call.Has(Repair))
            throw new GoShimException(
                $"found damage in {Wording.Count(damaged, "toolchain")}",
                "run `goshim verify --repair`"
            );
        return exitCode;
    }
}
