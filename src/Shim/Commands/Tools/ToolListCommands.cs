using System.Text.Json.Nodes;
using GoShim.Automation.Tools;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Tools;

/// <summary>The commands that show tools: the tools available in this folder, and the well-known tools.</summary>
internal static class ToolListCommands
{
    public static CommandSpec List =>
        new("tool list", "", "Show the tools that can be run here", "tool list", ListTools) { Flags = [Flag.Json] };

    public static CommandSpec Search =>
        new(
            "tool search",
            "[WORD]",
            "Search your tools, and the well-known ones that `tool add` takes by name",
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
            ["file"] = listed.Tool.GoMod ?? listed.Tool.Entry!.Document.Path,
            ["global"] = listed.IsGlobal,
            ["linked"] = listed.IsLinked,
            ["path"] = listed.Built?.Program,
        };

    private static string[] ToRow(ListedTool listed)
    {
        var made = listed.Tool.Prebuilt is null ? "built" : "downloaded";
        var state = listed switch
        {
            { Tool.GoMod: not null } => "from go.mod",
            { Built: null } => $"not {made}",
            _ => made,
        };
        var remarks = Table.Remarks(state, listed.IsGlobal ? "global" : null, listed.IsLinked ? "linked" : null);
        return [listed.Tool.Name, $"{listed.Tool}", remarks];
    }

    private static int SearchTools(Invocation call)
    {
        var found = call.Parts.ToolLister.Search(call.Operands.FirstOrDefault(""));
        if (found.Count == 0)
            call.Terminal.Notice("no tool matches; `goshim tool add` takes any package's path");
        return call.ReportList(found, ToJson, all => Table.Of(all, ToRow));
    }

    private static JsonObject ToJson(FoundTool tool) =>
        new()
        {
            ["name"] = tool.Name,
            ["package"] = tool.Package,
            ["purpose"] = tool.Purpose,
            ["yours"] = tool.IsOwn,
        };

    private static string[] ToRow(FoundTool tool) =>
        [tool.Name, tool.Package, tool.IsOwn ? $"{tool.Purpose} (yours)".TrimStart() : tool.Purpose];
}
