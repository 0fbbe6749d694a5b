using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Selection;
using GoShim.Core.Store;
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
        new("list", "[SERIES]", "Show the installed toolchains, or Go's releases", "list --remote 1.23", Run)
        {
            Flags = [Remote, All, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        var filter = call.Operands is [var text] ? call.RequestOf(text) : null;
        if (filter is not (null or SeriesRequest or ExactRequest))
            throw call.Misuse($"{filter} is not a series", "write one as in 1.23");
        if (call.Has(Remote))
            ListReleases(call, filter);
        else if (call.Has(All))
            throw call.Misuse("--all goes with --remote");
        else
            ListInstalled(call, filter);
        return ExitCode.Done;
    }

    private static void ListInstalled(Invocation call, Request? filter)
    {
        var (engine, selector) = (call.Engine, call.Engine.SelectorAt());
        var (current, fallback) = (NameOf(engine, selector.Select), NameOf(engine, selector.Default));
        var rows = engine
            .Store.Installed()
            .Concat(engine.Locator.Linked())
            .Concat(engine.Locator.FindSystem() is { } system ? [system] : [])
            .Where(toolchain => filter is null || (toolchain.Version is { } version && filter.Allows(new(version))))
            .Select(toolchain =>
                toolchain.Release is { } release
                    ? new Row(toolchain, engine.Store.ReceiptOf(release), engine.Store.UsageOf(release).LastUse)
                    : new Row(toolchain, null, null)
            )
            .ToList();

        if (rows.Count == 0)
            call.Terminal.Notice("no toolchain is installed; run `go` in a project, or `goshim install stable`");
        call.Report(() => Json.Array(rows, row => new JsonObject
                {
                    ["name"] = row.Toolchain.Name,
                    ["version"] = row.Toolchain.Version?.ToString(),
                    ["path"] = row.Toolchain.Root,
                    ["source"] = row.Source,
                    ["size"] = row.Receipt?.Size,
                    ["installed"] = Json.Time(row.Receipt?.Installed),
                    ["last_used"] = Json.Time(row.LastUse),
                    ["default"] = row.Toolchain.Name == fallback,
                    ["current"] = row.Toolchain.Name == current,
                }), () => rows.Count == 0 ? "" : Table.Of(rows.Select(row => new[] { (row.Toolchain.Name == current ? "* " : "  ") + row.Toolchain.Name, row.Receipt is null ? "-" : Wording.Size(row.Receipt.Size), row.Source, Day(row.Receipt?.Installed), Day(row.LastUse), string.Join(", ", new[] { row.Toolchain.Name == current ? "this folder" : null, row.Toolchain.Name == fallback ? "default" : null, row.Toolchain.Release is null ? $"{row.Toolchain.Version?.Name} at {row.Toolchain.Root}".TrimStart() : null }.OfType<string>()) }).Prepend(["  NAME", "SIZE", "SOURCE", "INSTALLED", "LAST USED", ""])));
    }

    private static string Day(DateTimeOffset? time) =>
        time is { } known ? DateOnly.FromDateTime(known.UtcDateTime).ToString("O") : "-";

    /// <summary>A folder whose files are wrong has no toolchain to mark, which is no reason to list nothing.</summary>
    private static string? NameOf(Engine engine, Func<Choice> choose)
    {
        engine.Settings.RequireReadable();
        try
        {
            return engine.Resolver.ResolveLocally(choose())?.Toolchain?.Name;
        }
        catch (GoShimException error)
        {
            engine.Reporter.Warn(error.Message, error.Hint);
            return null;
        }
    }

    private static void ListReleases(Invocation call, Request? filter)
    {
        var all = call.Engine.Catalog.Releases();
        var support = new Support(all);
        var matching = all.Where(release => filter?.Allows(release) ?? true).OrderDescending(Release.Order).ToList();
        if (filter is not null && matching.Count == 0)
            throw new GoShimException(
                $"there is no release of {filter} for {Platform.Current}",
                "`goshim list --remote` shows the series"
            );
        var series = matching.GroupBy(release => release.Version.Series).ToList();
        var shown =
            call.Has(All) ? matching
            : filter is null ? [.. series.Select(group => new SeriesRequest(group.Key).Pick(group)!)]
            : matching.FindAll(release => !release.Version.IsPrerelease || release == filter.Pick(matching));
        bool IsInstalled(Release release) => call.Engine.Store.Find(release) is not null;
        call.Report(() => Json.Array(shown, release => new JsonObject
                {
                    ["name"] = release.Name,
                    ["version"] = release.Version.ToString(),
                    ["status"] = support.Describe(release.Version),
                    ["installed"] = IsInstalled(release),
                }), () => Table.Of(shown.Select(release => new[] { release.Name, support.Describe(release.Version), IsInstalled(release) ? "installed" : "" })));
    }

    private sealed record Row(Toolchain Toolchain, Receipt? Receipt, DateTimeOffset? LastUse)
    {
        public string Source =>
            Toolchain.Kind switch
            {
                ToolchainKind.Linked => "link",
                ToolchainKind.System => "system",
                _ => Receipt?.Source ?? "unknown",
            };
    }
}
