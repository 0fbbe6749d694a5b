using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Reports;
using GoShim.Core.Resolving;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class ListCommand
{
    private static readonly Flag Remote = new(
        "remote",
        "Show the newest release of each series, or every release of SERIES"
    );
    private static readonly Flag All = new("all", "With --remote: show every release, prereleases too");

    public static CommandSpec Spec =>
        new("list", "[SERIES]", "Show the installed toolchains, or Go's releases", "list --remote 1.27", Run)
        {
            Flags = [Remote, All, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var filter = call.Operands is [var text] ? call.RequestOf(text) : null;
        if (filter is not (null or SeriesRequest or ExactRequest))
            throw call.Misuse($"{filter} is not a series", "write one as in 1.27");
        if (call.Has(Remote))
            return call.ReportList(call.Parts.Lister.Remote(filter, call.Has(All)), ToJson, ToText);
        if (call.Has(All))
            throw call.Misuse("--all needs --remote");

        call.Parts.Settings.RequireReadable();
        var items = call.Parts.Lister.Local(filter).ConvertAll(item => item.With(call.Parts.DiskUse));
        if (items.Count == 0)
            call.Terminal.Notice("no toolchain is installed; run `go` in a project, or `goshim install stable`");
        return call.ReportList(items, ToJson, ToText);
    }

    private static JsonObject ToJson(ListedToolchain item) =>
        new JsonObject
        {
            ["name"] = item.Toolchain.Name,
            ["version"] = item.Toolchain.Version?.ToString(),
            ["path"] = item.Toolchain.Root,
            ["source"] = item.Source,
            ["size"] = item.Receipt?.Size,
            ["frees"] = item.Frees,
            ["installed"] = Instant(item.Receipt?.Installed),
            ["last_used"] = Instant(item.LastUse),
            ["default"] = item.IsDefault,
            ["current"] = item.IsCurrent,
            ["base_home"] = item.BaseHome,
        }.With(item.Advice);

    private static string ToText(List<ListedToolchain> items)
    {
        string[] heading = ["  NAME", "SIZE", "FREES", "SOURCE", "INSTALLED", "LAST USED", ""];
        return items.Count == 0 ? "" : Table.Of([heading, .. items.Select(ToRow)]);
    }

    private static string[] ToRow(ListedToolchain item)
    {
        var toolchain = item.Toolchain;
        var mark = item.IsCurrent ? "* " : "  ";
        var size = item.Receipt is null ? "-" : Wording.Size(item.Receipt.Size);
        var place = toolchain.Release is null ? $"{toolchain.Version?.Name} at {toolchain.Root}".TrimStart() : null;
        place ??= item.BaseHome is null ? null : $"in {item.BaseHome}";
        var remarks = Table.Remarks(
            item.IsCurrent ? "this folder" : null,
            item.IsDefault ? "default" : null,
            place,
            Briefly(item.Advice)
        );
        var frees = item.Frees is { } bytes ? Wording.Size(bytes) : "-";
        return
        [
            mark + toolchain.Name,
            size,
            frees,
            item.Source,
            Day(item.Receipt?.Installed),
            Day(item.LastUse),
            remarks,
        ];
    }

    private static string? Briefly(Advice? advice)
    {
        if (advice is null)
            return null;
        var facts = Table.Remarks(
            advice.IsUnsupported ? "unsupported" : null,
            advice.NewerPatch is { } patch ? $"{patch} is newer" : null
        );
        return $"{facts}; {(advice.Command is null ? advice.Remedy.Text : $"run `{advice.Command}`")}";
    }

    private static JsonObject ToJson(ListedGoRelease listed) =>
        new()
        {
            ["name"] = listed.Release.Name,
            ["version"] = listed.Release.Version.ToString(),
            ["status"] = listed.Status,
            ["installed"] = listed.IsInstalled,
        };

    private static string ToText(List<ListedGoRelease> releases) =>
        Table.Of(releases, listed => [listed.Release.Name, listed.Status, listed.IsInstalled ? "installed" : ""]);

    private static string? Instant(DateTimeOffset? time) => time is { } known ? $"{known.UtcDateTime:s}Z" : null;

    private static string Day(DateTimeOffset? time) =>
        time is { } known ? DateOnly.FromDateTime(known.UtcDateTime).ToString("O") : "-";
}
