using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Tools;

internal static class ToolLinkCommands
{
    public static CommandSpec Link =>
        new(
            "tool link",
            "NAME",
            "Put a tool's command on PATH; in each project it runs that project's version",
            "tool link gopls",
            LinkTool
        )
        {
            Completes = Operand.Tool,
        };

    public static CommandSpec Unlink =>
        new("tool unlink", "NAME", "Remove a command that `tool link` made", "tool unlink gopls", UnlinkTool)
        {
            Completes = Operand.Tool,
        };

    private static int LinkTool(Invocation call)
    {
        var name = call.Operands[0];
        if (name.Contains('@'))
            throw call.Misuse("only a tool that has been added can be linked");
        var link = call.Parts.ToolLinks.Add(call.Parts.Toolbox.Find(name));
        return call.Print($"linked {link}");
    }

    private static int UnlinkTool(Invocation call)
    {
        var name = call.Operands[0];
        call.Parts.ToolLinks.Remove(name);
        return call.Print($"unlinked {name}");
    }
}
