using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Editing;
using GoShim.Core.Locking;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class LockCommand
{
    private static readonly Flag Check = new("check", "Write nothing; exit with 1 if the lock is missing or stale");
    private static readonly Flag Update = new(
        "update",
        "Lock the newest release that the pin or go.mod allows, and replace a damaged lock file"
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
        if (call.Has(Check) && call.Has(Update))
            throw call.Misuse("--check and --update cannot be used together");
        if (call.Has(Check))
            return ReportCheck(call, call.Parts.LockFileUpdater.Check(call.Project));
        if (call.Has(Update))
            call.Parts.Catalog.BypassCache();
        var files = call.Parts.LockFileUpdater.Write(call.Project, move: call.Has(Update));
        var advice = call.Parts.LockFileUpdater.AdviceOn(call.Project);
        call.Terminal.Advise(advice);
        return call.ReportList(
            files,
            file => ToJson(file).With(file.Release == advice?.Release ? advice : null),
            ToText
        );
    }

    private static int ReportCheck(Invocation call, LockReport report)
    {
        var (problems, remedy) = report;
        var advice = problems.Count == 0 ? call.Parts.LockFileUpdater.AdviceOn(call.Project) : null;
        call.Terminal.Advise(advice);
        call.Report(problems, all => CheckToJson(all).With(advice), CheckToText);
        if (problems.Count == 0)
            return ExitCode.Done;
        throw new GoShimException($"the lock is stale: {string.Join("\n    ", problems)}", remedy);
    }

    private static JsonObject CheckToJson(List<string> problems) =>
        new() { ["fresh"] = problems.Count == 0, ["problems"] = JsonWriting.Array(problems) };

    private static string CheckToText(List<string> problems) => problems.Count == 0 ? "the lock is up to date\n" : "";

    private static JsonObject ToJson(LockFile file) =>
        new()
        {
            ["path"] = file.Path,
            ["request"] = file.Request,
            ["release"] = file.Release?.Name,
            ["tools"] = JsonWriting.Array(file.Tools.Keys.Order(StringComparer.Ordinal)),
            ["git"] = JsonWriting.Array(file.Commits.Select(commit => commit.Tool)),
            ["prebuilt"] = JsonWriting.Array(file.Downloads.Select(download => download.Tool).Distinct()),
        };

    private static string ToText(List<LockFile> files) =>
        Table.Lines(files.Select(file => $"locked {ContentOf(file)} in {file.Path}"));

    private static string ContentOf(LockFile file)
    {
        var prebuilt = file.Downloads.DistinctBy(download => download.Tool).Count();
        string?[] parts =
        [
            file.Release?.Name,
            file.Tools.Count > 0 || file.IsEmpty ? Wording.Count(file.Tools.Count, "tool module") : null,
            file.Commits.Count > 0 ? Wording.Count(file.Commits.Count, "git commit") : null,
            prebuilt > 0 ? Wording.Count(prebuilt, "prebuilt tool") : null,
        ];
        return string.Join(" and ", parts.OfType<string>());
    }
}
