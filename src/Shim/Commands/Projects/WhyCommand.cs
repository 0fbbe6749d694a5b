using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Places;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Reports;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class WhyCommand
{
    private static readonly Flag All = new(
        "all",
        "Show the toolchain of every module of this repository, and every place that names a Go"
    );

    public static CommandSpec Spec =>
        new(
            "why",
            "[-- GO-ARGUMENT...]",
            "Show which Go runs in this folder, what selected it, and how it was verified",
            "why -- get -u ./...",
            Run
        )
        {
            Flags = [All, Flag.Json],
        };

    /// <summary>It has either an explanation or an error.</summary>
    private sealed record ModuleExplanation(GoModule Module, Explanation? Why, GoShimException? Error);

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
        var root = call.Project.Root;
        var modules = ModuleScan.Find(root).ConvertAll(module => Explain(module, words, explainer));
        var report = call.Parts.PlaceSurvey.Of(Inventory.OfWhole(call.Project));
        var errors = modules.Select(module => module.Error).Concat(report.FileErrors.Select(file => file.Error));
        foreach (var error in errors.OfType<GoShimException>())
            call.Batch.Fail(error);
        return call.Report(modules, all => ToJson(all, report.Places), all => ToText(all, report.Places, root));
    }

    private static string ToText(List<ModuleExplanation> modules, List<SurveyedPlace> places, string root)
    {
        var gap = modules.Count > 0 && places.Count > 0 ? "\n" : "";
        return Table.Of(modules, ToRow) + gap + ProjectOutput.TableOf(places, root);
    }

    /// <summary>A place is listed with the nearest module above it, or else with the first module.</summary>
    private static JsonArray ToJson(List<ModuleExplanation> modules, List<SurveyedPlace> places)
    {
        var folders = modules.Select(row => row.Module.Folder).ToHashSet();
        var byModule = places.ToLookup(each =>
            Paths.Upwards(each.Place.File).FirstOrDefault(folders.Contains) ?? modules.FirstOrDefault()?.Module.Folder
        );
        return JsonWriting.Array(modules, row => ToJson(row, byModule[row.Module.Folder]));
    }

    private static ModuleExplanation Explain(GoModule module, string[] words, Explainer explainer)
    {
        Interruption.ThrowIfReceived();
        return GoShimException.Catching(
            () => new ModuleExplanation(module, explainer.ExplainModule(module.Folder, words), Error: null),
            error => new(module, Why: null, error)
        );
    }

    private static string TitleOf(Explanation why) =>
        why.Resolution switch
        {
            null => $"{why.Choice.Request} (not resolved yet)",
            _ when why.Refusal is not null => $"{why.Resolution.Name} (forbidden)",
            { Toolchain: null } => $"{why.Resolution.Name} (not installed)",
            _ => why.Resolution.Name,
        };

    private static string[] ToRow(ModuleExplanation row) =>
        row.Why is { } why
            ? [row.Module.Name, TitleOf(why), $"{why.Choice.Reason}", why.Refusal?.Hint ?? $"{why.Advice}"]
            : [row.Module.Name, $"error: {row.Error!.Message}"];

    private static string ToText(Explanation why, List<OtherCall> others)
    {
        List<string[]> rows = [];
        void Add(string label, string? value)
        {
            if (value is not null)
                rows.Add([label + ":", value]);
        }
        Add("request", $"{why.Choice.Request}, from {why.Choice.Reason}");
        Add("forbidden", why.Refusal?.WithHint);
        Add("meaning", why.Reading);
        Add("note", why.Resolution?.Note);
        foreach (var fallback in why.Fallbacks)
            Add("fallback", $"{fallback}, if that cannot be installed");
        Add("locked by", why.Resolution?.Lock?.Path);
        Add("path", why.Resolution?.Toolchain?.Root);
        Add("home", why.BaseHome is null ? null : $"{why.BaseHome}, which is read-only");
        Add("source", why.Build is { } build ? $"{build.Ref} of {build.ShownUrl}" : why.Receipt?.Location);
        Add("commit", why.Build?.Commit);
        var whyNobody = why.Build is null ? "goshim has no record of installing it" : "it was built here from source";
        if (why.Resolution?.Toolchain is not null)
            Add("verified by", why.Receipt?.VerifiedBy ?? $"nothing, because {whyNobody}");
        Add("hash", why.Receipt?.Sha256 ?? why.Receipt?.H1);
        Add("outdated", why.Advice?.ToString());
        foreach (var requirement in why.UnmetRequirements)
            Add("too old", requirement);
        foreach (var other in why.Outranked)
            Add("overrides", $"{other.Request}, from {other.Reason}");
        Add("mise", why.MiseDisagreement);
        foreach (var problem in why.Ignored)
            Add("ignored", problem);
        return $"{TitleOf(why)}\n{Table.Of(rows, "  ")}{ToText(others)}";
    }

    private static string ToText(List<OtherCall> others)
    {
        if (others.Count == 0)
            return "";
        var byToolchain = others.GroupBy(other => other.Toolchain ?? "your default", other => other.Call);
        var table = Table.Of(byToolchain, calls => [$"{calls.Key}:", string.Join(", ", calls)], "  ");
        return $"\nThese commands use another Go. `goshim why -- COMMAND` gives the reason.\n{table}";
    }

    private static JsonObject ToJson(ModuleExplanation row, IEnumerable<SurveyedPlace> places)
    {
        var json = AddTo(new() { ["module"] = row.Module.Name }, row.Why);
        json["error"] = row.Error?.Message;
        json["places"] = JsonWriting.Array(places, place => place.ToJson());
        return json;
    }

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

    /// <param name="why">Null for a module with an error, which gets the same keys with no values.</param>
    private static JsonObject AddTo(JsonObject json, Explanation? why)
    {
        var resolution = why?.Resolution;
        json["toolchain"] = resolution?.Name;
        json["version"] = resolution?.Version?.ToString();
        json["installed"] = resolution?.Toolchain is not null;
        json["path"] = resolution?.Toolchain?.Root;
        json["decided_by"] = why?.Choice.ToJson();
        json["note"] = resolution?.Note;
        json["fallbacks"] = JsonWriting.Array(why?.Fallbacks ?? []);
        json["lock"] = resolution?.Lock?.Path;
        json["source"] = why?.Build is null ? why?.Receipt?.Source : "git";
        json["commit"] = why?.Build?.Commit;
        json["vouched_by"] = why?.Receipt?.VerifiedBy;
        json["outranked"] = JsonWriting.Array(why?.Outranked ?? [], choice => choice.ToJson());
        json["reading"] = why?.Reading;
        json["passed_over"] = JsonWriting.Array(why?.Ignored ?? []);
        json["base_home"] = why?.BaseHome;
        json["too_old"] = JsonWriting.Array(why?.UnmetRequirements ?? []);
        json["forbidden"] = why?.Refusal?.Message;
        json["mise"] = why?.MiseDisagreement;
        return json.With(why?.Advice);
    }
}
