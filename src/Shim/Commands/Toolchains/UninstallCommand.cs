using GoShim.Shim.Cli;

namespace GoShim.Shim.Commands.Toolchains;

internal static class UninstallCommand
{
    public static CommandSpec Spec =>
        new("uninstall", "REQUEST...", "Remove installed toolchains", "uninstall 1.21.13", Run)
        {
            Completes = Operand.Installed,
        };

    private static int Run(Invocation call)
    {
        var requests = call.Operands.ConvertAll(call.RequestOf);
        foreach (var release in call.Parts.Uninstaller.Uninstall(requests))
            call.Print($"removed {release}");
        return ExitCode.Done;
    }
}
