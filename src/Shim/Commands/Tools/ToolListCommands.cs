using System.Text.Json.Nodes;
using GoShim.Automation.Tools;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Tools;

/// <summary>The commands that show tools: those here, and the well-known ones.</summary>
internal static class ToolListCommands
{
    public static CommandSpec List =>
        new("tool list", "", "Show the tools that can be run here", "tool list", ListTools) { Flags = [Flag.Json] };

    public static CommandSpec Search =>
        new(
            "tool search",
            "[WORD]",
            "Search the well-known tools that `tool add` takes by name",
            "tool search lint",
            SearchTools
        )
        {
            Flags = [Flag.Json],
        };

    private static int ListTools(Invocation call)
    {
        var tools = call.Parts.ToolLister.List();
        if (tools.Count == 0)
            call.Terminal.Notice("there are no tools here; `goshim tool add` adds one");
        return call.ReportList(tools, ToJson, all => Table.Of(all, ToRow));
    }

    private static JsonObject ToJson(ListedTool listed) =>
        new()
        {
            ["name"] = listed.Tool.Name,
            ["package"] = listed.Tool.Package,
            ["version"] = listed.Tool.Version,
            ["file"] = listed.Tool.Entry!.Document.Path,
            ["global"] = listed.IsGlobal,
            ["linked"] = listed.IsLinked,
            ["path"] = listed.Built?.Program,
        };

    private static string[] ToRow(ListedTool listed)
    {
        var state = listed.Built is null ? "not built" : "built";
        var remarks = Table.Remarks(state, listed.IsGlobal ? "global" : null, listed.IsLinked ? "linked" : null);
        return [listed.Tool.Name, $"{listed.Tool}", remarks];
    }

    private static int SearchTools(Invocation call)
    {
        var found = KnownTools.Search(call.Operands.FirstOrDefault("")).ToList();
        if (found.Count == 0)
            call.Terminal.Notice("no well-known tool matches; `goshim tool add` takes any package's path");
        return call.ReportList(found, ToJson, all => Table.Of(all, ToRow));
    }

    private static JsonObject ToJson(KnownTool tool) =>
        new()
        {
            ["name"] = tool.Name,
            ["package"] = tool.Package,
            ["purpose"] = tool.Purpose,
        };

    private static string[] ToRow(KnownTool tool) => [tool.Name, tool.Package, tool.Purpose];
}
