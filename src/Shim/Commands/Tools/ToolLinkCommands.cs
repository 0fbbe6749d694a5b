using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Tools;

internal static class ToolLinkCommands
{
    private static readonly Flag Undo = new("undo", "Take the permission back");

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

    public static CommandSpec Allow =>
        new(
            "tool allow",
            "",
            "Let linked commands run this project's tools as it defines them now",
            "tool allow",
            AllowTools
        )
        {
            Flags = [Undo],
        };

    private static int AllowTools(Invocation call)
    {
        var trust = call.Parts.LinkTrust;
        var (tools, verb) = call.Has(Undo)
            ? (trust.DisallowProject(), "no longer allowed")
            : (trust.AllowProject(), "allowed");
        return call.Print(string.Join('\n', tools.Select(tool => $"{verb} {tool.Name} ({tool.Place})")));
    }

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
