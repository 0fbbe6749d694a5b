using System.Text.Json.Nodes;
using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Launching;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class WhyCommand
{
    private static readonly Flag All = new("all", "Show the toolchain of every module of this repository");

    public static CommandSpec Spec =>
        new("why", "", "Show which toolchain runs here, what decided it, and who vouched for it", "why", Run)
        {
            Flags = [All, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        if (!call.Has(All))
        {
            var here = Explain(call.Engine, null);
            call.Report(() => ToJson(here, []), () => ToText(here));
            return ExitCode.Done;
        }
        List<(GoModule Module, Explanation Why)> rows = [];
        var exitCode = call.ForEach(ModuleScan.Find(call.Project.Root), module =>
            rows.Add((module, Explain(call.Engine, module.Folder)))
        );
        call.Report(
            () => Json.Array(rows, row => ToJson(row.Why, new() { ["module"] = row.Module.Name })),
            () => Table.Of(rows.Select(row => new[] { row.Module.Name, row.Why.Title, $"{row.Why.Choice.Reason}" }))
        );
        return exitCode;
    }

    private sealed record Explanation(Choice Choice, Resolution? Resolution, List<Choice> Outranked, Receipt? Receipt)
    {
        public string Title =>
            Resolution is null
                ? $"{Choice.Request} (not resolved yet)"
                : Resolution.Name + (Resolution.Toolchain is null ? " (not installed)" : "");
    }

    private static Explanation Explain(Engine engine, string? folder)
    {
        var selector = engine.SelectorAt(folder);
        var candidates = selector.Candidates();
        Resolution? resolution = null;
        try
        {
            resolution = engine.Resolver.Resolve(candidates[0]);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            engine.Reporter.Warn(failure.Message, failure.Hint);
        }
        if (resolution is { Lock: { } file, Toolchain: not null })
            engine.Locks.RequireAgreement(file, resolution.Release!);
        var choice = resolution?.Choice ?? candidates[0];
        return new(
            choice,
            resolution,
            [.. candidates.Skip(1).Where(other => other.Reason != choice.Reason)],
            resolution?.Toolchain?.Release is { } release ? engine.Store.ReceiptOf(release) : null
        );
    }

    private static string ToText(Explanation why)
    {
        IEnumerable<(string Label, string? Value)> rows =
        [
            ("request", $"{why.Choice.Request}, from {why.Choice.Reason}"),
            ("note", why.Resolution?.Note),
            ("locked by", why.Resolution?.Lock?.Path),
            ("path", why.Resolution?.Toolchain?.Root),
            ("source", why.Receipt?.Location),
            (
                "vouched for by",
                why.Receipt?.VouchedBy
                    ?? (why.Resolution?.Toolchain is null ? null : "no one: goshim has no receipt for it")
            ),
            ("hash", why.Receipt?.Sha256 ?? why.Receipt?.H1),
            .. why.Outranked.Select(other => ("outranked", $"{other.Request}, from {other.Reason}")),
        ];
        return $"{why.Title}\n{Table.Of(rows.Where(row => row.Value is not null).Select(row => new[] { row.Label + ":", row.Value! }), "  ")}";
    }

    private static JsonObject ToJson(Explanation why, JsonObject json)
    {
        json["toolchain"] = why.Resolution?.Name;
        json["version"] = why.Resolution?.Version?.ToString();
        json["installed"] = why.Resolution?.Toolchain is not null;
        json["path"] = why.Resolution?.Toolchain?.Root;
        json["decided_by"] = ToJson(why.Choice);
        json["note"] = why.Resolution?.Note;
        json["lock"] = why.Resolution?.Lock?.Path;
        json["source"] = why.Receipt?.Source;
        json["vouched_by"] = why.Receipt?.VouchedBy;
        json["outranked"] = Json.Array(why.Outranked, ToJson);
        return json;
    }

    private static JsonObject ToJson(Choice choice) =>
        new()
        {
            ["request"] = $"{choice.Request}",
            ["reason"] = $"{choice.Reason}",
            ["file"] = choice.Reason.File,
            ["line"] = choice.Reason.File is null ? null : choice.Reason.Line,
        };
}
