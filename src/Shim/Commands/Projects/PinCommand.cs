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
        var request = call.RequestOf(call.Operands[0]);
        var path = call.Project.PinPath;
        var refreshed = call.Parts.PinEditor.Pin(path, request);

        call.Print($"pinned {request} in {path}");
        if (refreshed?.Release is { } release)
            call.Print($"locked {release} in {refreshed.Path}");
        var winner = call.Parts.Selector.SelectIn();
        if (winner.Reason.File != path)
            call.Terminal.Warn($"{winner.Reason} outranks it here, with {winner.Request}", "`goshim why` explains");
        return ExitCode.Done;
    }
}
