using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Tools;

/// <summary>The commands that build and run tools. They do not change the project's files.</summary>
internal static class ToolRunCommands
{
    public static CommandSpec Run =>
        new(
            "tool run",
            "NAME [ARG...]",
            "Run a tool, or any package@version, built with the project's toolchain",
            "tool run stringer -type=Color",
            RunTool
        )
        {
            PassesThrough = true,
            Completes = Operand.Tool,
        };

    public static CommandSpec Sync =>
        new(
            "tool sync",
            "",
            "Build or download each of the project's tools that is not installed yet",
            "tool sync",
            BuildAll
        );

    private static int RunTool(Invocation call)
    {
        var tool = call.Parts.Toolbox.Find(call.Operands[0]);
        var launch = call.Parts.ToolRunner.Plan(tool, call.Operands[1..]);
        return Launcher.LaunchTool(launch, ["goshim", "tool", "run", .. call.Operands], call.Parts);
    }

    private static int BuildAll(Invocation call)
    {
        call.Batch.ForEach(call.Parts.Toolbox.All.Where(tool => tool.GoMod is null), tool =>
        {
            var ready = call.Parts.ToolRunner.Provide(tool);
            if (call.Parts.ToolUpkeep.RemoveIfDamaged(ready))
                ready = call.Parts.ToolRunner.Provide(tool);
            call.Print($"{tool.Name} is ready: {ready.Program}");
        });
        return call.Outcome;
    }
}
