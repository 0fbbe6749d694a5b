using GoShim.Automation.Projects;
using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Projects;

internal static class PinCommand
{
    public static CommandSpec Spec =>
        new("pin", "REQUEST", "Write this project's toolchain to go-toolchain.toml", "pin 1.23", Run)
        {
            Completes = Operand.Request,
        };

    private static int Run(Invocation call)
    {
        var (request, path) = (call.RequestOf(call.Operands[0]), call.Project.PinPath);
        var refreshed = new PinEditor(call.Engine, path).Pin(request);
        call.Terminal.Print(
            $"pinned {request} in {path}\n{(refreshed?.Release is { } release ? $"locked {release} in {refreshed.Path}\n" : "")}"
        );
        if (call.Engine.SelectorAt().Select() is var winner && winner.Reason.File != path)
            call.Terminal.Warn($"{winner.Reason} outranks it here, with {winner.Request}", "`goshim why` explains");
        return ExitCode.Done;
    }
}
