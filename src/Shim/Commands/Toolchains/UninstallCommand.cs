using GoShim.Core.Processes;
using GoShim.Core.Store;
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
            Flags = [Flag.DryRun],
            Completes = Operand.Installed,
        };

    public static int Remove(Invocation call, List<Request> requests)
    {
        Toolchain? BuildOf(Request request) => call.Parts.BuildStore.Find($"{request}");
        var releases = call.Parts.Uninstaller.Find(requests.Where(request => BuildOf(request) is null));
        var builds = requests.Select(BuildOf).OfType<Toolchain>().Distinct().ToList();
        builds.ForEach(build => RunningPrograms.RequireUnused(build.Root, build.Name));

        if (call.Has(Flag.DryRun))
        {
            releases.ForEach(release => call.Print($"would remove {release}"));
            builds.ForEach(build => call.Print($"would remove {build.Name}"));
            return ExitCode.Done;
        }
        foreach (var release in releases)
        {
            call.Parts.Uninstaller.Remove(release);
            call.Print($"removed {release}");
        }
        foreach (var build in builds)
        {
            call.Parts.BuildStore.Remove(build);
            call.Print($"removed {build.Name}");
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
