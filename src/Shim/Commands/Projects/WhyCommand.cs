using System.Text.Json.Nodes;
using GoShim.Core.Managing;
using GoShim.Core.Projects;
using GoShim.Core.Selection;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class WhyCommand
{
    private static readonly Flag All = new("all", "Show the toolchain of every module of this repository");

    public static CommandSpec Spec =>
        new(
            "why",
            "[-- GO-ARGUMENT...]",
            "Show which toolchain runs here, what decided it, and who vouched for it",
            "why -- get -u ./...",
            Run
        )
        {
            Flags = [All, Flag.Json],
        };

    private sealed record ModuleExplanation(GoModule Module, Explanation Why);

    private static int Run(Invocation call)
    {
        var explainer = call.Parts.Explainer;
        var words = call.Rest is ["go", .. var rest] ? rest : call.Rest;
        if (!call.Has(All))
        {
            var here = explainer.Explain(folder: null, words);
            var others = words.Length == 0 ? explainer.OtherCalls(here) : [];
            return call.Report(here, why => ToJson(why, others), why => ToText(why, others));
        }
        var modules = ModuleScan.Find(call.Project.Root);
        var explained = call.Batch.Collect(modules, module => new ModuleExplanation(
            module,
            explainer.Explain(module.Folder, words)
        ));
        return call.ReportList(explained, ToJson, ToText);
    }

    private static string TitleOf(Explanation why) =>
        why.Resolution switch
        {
            null => $"{why.Choice.Request} (not resolved yet)",
            { Toolchain: null } => $"{why.Resolution.Name} (not installed)",
            _ => why.Resolution.Name,
        };

    private static string ToText(List<ModuleExplanation> modules) =>
        Table.Of(modules, row => [row.Module.Name, TitleOf(row.Why), $"{row.Why.Choice.Reason}", $"{row.Why.Advice}"]);

    private static string ToText(Explanation why, List<OtherCall> others)
    {
        List<string[]> rows = [];
        void Add(string label, string? value)
        {
            if (value is not null)
                rows.Add([label + ":", value]);
        }
        Add("request", $"{why.Choice.Request}, from {why.Choice.Reason}");
        Add("reading", why.Reading);
        Add("note", why.Resolution?.Note);
        foreach (var fallback in why.Fallbacks)
            Add("fallback", $"{fallback}, if that cannot be installed");
        Add("locked by", why.Resolution?.Lock?.Path);
        Add("path", why.Resolution?.Toolchain?.Root);
        Add("home", why.BaseHome is null ? null : $"{why.BaseHome}, which cannot be written, and is the base of yours");
        Add("source", why.Build is { } build ? $"{build.Ref} of {build.ShownUrl}" : why.Receipt?.Location);
        Add("commit", why.Build?.Commit);
        var whyNobody = why.Build is null ? "goshim has no receipt for it" : "it was built here from source";
        if (why.Resolution?.Toolchain is not null)
            Add("vouched for by", why.Receipt?.VerifiedBy ?? $"no one: {whyNobody}");
        Add("hash", why.Receipt?.Sha256 ?? why.Receipt?.H1);
        Add("outdated", why.Advice?.ToString());
        foreach (var requirement in why.UnmetRequirements)
            Add("too old", requirement);
        foreach (var other in others)
            Add("except", $"{other.Call} {OutcomeOf(other)}, since {other.Why}");
        foreach (var other in why.Outranked)
            Add("outranked", $"{other.Request}, from {other.Reason}");
        foreach (var problem in why.Ignored)
            Add("passed over", problem);
        return $"{TitleOf(why)}\n{Table.Of(rows, "  ")}";
    }

    private static string OutcomeOf(OtherCall other) =>
        other.Toolchain is null ? "may get the default" : $"gets {other.Toolchain}";

    private static JsonObject ToJson(ModuleExplanation row) => AddTo(new() { ["module"] = row.Module.Name }, row.Why);

    private static JsonObject ToJson(Explanation why, List<OtherCall> others)
    {
        var json = AddTo([], why);
        json["other_calls"] = JsonWriting.Array(others, ToJson);
        return json;
    }

    private static JsonObject ToJson(OtherCall other) =>
        new()
        {
            ["call"] = other.Call,
            ["toolchain"] = other.Toolchain,
            ["why"] = other.Why,
        };

    private static JsonObject AddTo(JsonObject json, Explanation why)
    {
        json["toolchain"] = why.Resolution?.Name;
        json["version"] = why.Resolution?.Version?.ToString();
        json["installed"] = why.Resolution?.Toolchain is not null;
        json["path"] = why.Resolution?.Toolchain?.Root;
        json["decided_by"] = ToJson(why.Choice);
        json["note"] = why.Resolution?.Note;
        json["fallbacks"] = JsonWriting.Array(why.Fallbacks);
        json["lock"] = why.Resolution?.Lock?.Path;
        json["source"] = why.Build is null ? why.Receipt?.Source : "git";
        json["commit"] = why.Build?.Commit;
        json["vouched_by"] = why.Receipt?.VerifiedBy;
        json["outranked"] = JsonWriting.Array(why.Outranked, ToJson);
        json["reading"] = why.Reading;
        json["passed_over"] = JsonWriting.Array(why.Ignored);
        json["base_home"] = why.BaseHome;
        json["too_old"] = JsonWriting.Array(why.UnmetRequirements);
        return json.With(why.Advice);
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
