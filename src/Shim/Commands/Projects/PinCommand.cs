using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class PinCommand
{
    public static CommandSpec Spec =>
        new(
            "pin",
            "[REQUEST]",
            "Write this project's toolchain to go-toolchain.toml; at a terminal, choose it",
            "pin 1.27",
            Run
        )
        {
            Completes = Operand.Request,
        };

    public static CommandSpec Unpin =>
        new("unpin", "", "Take that pin out again, and say what decides now", "unpin", RunUnpin);

    private static int Run(Invocation call)
    {
        if (call.Operands is [var text])
            return Pin(call, call.RequestOf(text));
        if (!Picker.CanShow)
            throw call.Misuse("`goshim pin` needs REQUEST");
        return Pin(call, ToolchainPicker.Choose("Pin which toolchain?", call.Parts.ReleaseInfoProvider.All()).Request);
    }

    private static int RunUnpin(Invocation call)
    {
        call.Print($"unpinned {call.Parts.PinEditor.Unpin(call.Project)}");
        var winner = call.Parts.Selector.SelectIn();
        return call.Print($"now {winner.Request}, from {winner.Reason}");
    }

    public static int Pin(Invocation call, Request request)
    {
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
