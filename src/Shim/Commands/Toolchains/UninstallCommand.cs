using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Toolchains;

internal static class UninstallCommand
{
    public static CommandSpec Spec =>
        new(
            "uninstall",
            "[REQUEST...]",
            "Remove installed toolchains; with no version, choose one from a list",
            "uninstall 1.25.12",
            Run
        )
        {
            Completes = Operand.Installed,
        };

    public static int Remove(Invocation call, List<Request> requests)
    {
        var built = requests.Where(request => call.Parts.BuildStore.Find($"{request}") is not null).Distinct().ToList();
        foreach (var release in call.Parts.Uninstaller.Uninstall(requests.Except(built)))
            call.Print($"removed {release}");
        foreach (var request in built)
        {
            call.Parts.BuildStore.Remove($"{request}");
            call.Print($"removed {request}");
        }
        return ExitCode.Done;
    }

    private static int Run(Invocation call)
    {
        if (call.Operands.Count > 0)
            return Remove(call, call.Operands.ConvertAll(call.RequestOf));
        if (!Picker.CanShow)
            throw call.Misuse("`goshim uninstall` needs REQUEST...");
        return Remove(
            call,
            [ToolchainPicker.Choose("Uninstall which toolchain?", call.Parts.ReleaseInfoProvider.Installed()).Request]
        );
    }
}
