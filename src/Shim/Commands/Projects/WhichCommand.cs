using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Store;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Projects;

internal static class WhichCommand
{
    public static CommandSpec Spec =>
        new(
            "which",
            "[go|gofmt]",
            "Print the path of the real go or gofmt that runs in this folder, without installing it",
            "which gofmt",
            Run
        )
        {
            Flags = [Flag.Json],
            Completes = Operand.Program,
        };

    private static int Run(Invocation call)
    {
        var tool = call.Operands.FirstOrDefault("go");
        if (tool is not ("go" or "gofmt"))
            throw call.Misuse($"goshim launches go and gofmt, not {Wording.Quote(tool)}");
        var toolchain = call.Parts.Explainer.Which();
        return call.Report(toolchain, found => ToJson(found, tool), found => found.Program(tool) + "\n");
    }

    private static JsonObject ToJson(Toolchain toolchain, string tool) =>
        new()
        {
            ["path"] = toolchain.Program(tool),
            ["toolchain"] = toolchain.Name,
            ["goroot"] = toolchain.Root,
        };
}
