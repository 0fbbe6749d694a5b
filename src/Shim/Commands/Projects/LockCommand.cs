using System.Text.Json.Nodes;
using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class LockCommand
{
    private static readonly Flag Check = new("check", "Write nothing; exit with 1 if the lock is missing or stale");
    private static readonly Flag Update = new(
        "update",
        "Move to the newest release that the request allows, and replace a damaged lock"
    );

    public static CommandSpec Spec =>
        new(
            "lock",
            "",
            "Write go-toolchain.lock: the exact release, and its hashes for every platform",
            "lock --check",
            Run
        )
        {
            Flags = [Check, Update, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var locks = new ProjectLocks(call.Engine, call.Project);
        if (call.Has(Check))
        {
            var problems = call.Has(Update)
                ? throw call.Misuse("--check and --update do not go together")
                : locks.Check();
            call.Report(
                () => new JsonObject { ["fresh"] = problems.Count == 0, ["problems"] = Json.Array(problems) },
                () => problems.Count == 0 ? "the lock is up to date\n" : ""
            );
            return problems.Count == 0
                ? ExitCode.Done
                : throw new GoShimException(
                    $"the lock is stale: {string.Join("\n    ", problems)}",
                    "run `goshim lock`, and commit the result"
                );
        }

        if (call.Has(Update))
            call.Engine.Catalog.BypassCache();
        var files = locks.Make(call.Has(Update));
        files.ForEach(file => file.Save());
        call.Report(() => Json.Array(files, file => new JsonObject
                {
                    ["path"] = file.Path,
                    ["request"] = file.Request,
                    ["release"] = file.Release?.Name,
                    ["tools"] = Json.Array(file.Tools.Keys.Order(StringComparer.Ordinal)),
                }), () => Table.Lines(files.Select(file => $"locked {string.Join(" and ", new[] { file.Release?.Name, file.Tools.Count > 0 || file.Release is null ? Wording.Count(file.Tools.Count, "tool module") : null }.OfType<string>())} in {file.Path}")));
        return ExitCode.Done;
    }
}
