using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Projects;

internal static class WhichCommand
{
    public static CommandSpec Spec =>
        new(
            "which",
            "[go|gofmt]",
            "Print the path of the real program that runs here; installs nothing",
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
        var resolution = call.Engine.Resolver.Resolve(call.Engine.SelectorAt());
        if (resolution.Toolchain is null)
            throw new GoShimException(
                $"{resolution.Name} is not installed (asked for by {resolution.Choice.Reason})",
                "run `goshim install`"
            );
        var toolchain = call.Engine.Provisioner.Provide(resolution).Toolchain!;
        call.Report(
            () =>
                new JsonObject
                {
                    ["path"] = toolchain.Program(tool),
                    ["toolchain"] = toolchain.Name,
                    ["goroot"] = toolchain.Root,
                },
            () => toolchain.Program(tool) + "\n"
        );
        return ExitCode.Done;
    }
}
