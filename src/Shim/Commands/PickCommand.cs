using GoShim.Shim.Cli;
using GoShim.Shim.Commands.Projects;
using GoShim.Shim.Commands.Toolchains;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands;

internal static class PickCommand
{
    public static CommandSpec Spec =>
        new("pick", "", "Choose a release from a list, to install, remove, pin or make the default", "pick", Run);

    private static int Run(Invocation call)
    {
        if (!Picker.CanShow)
            throw call.Misuse(
                "`goshim pick` needs a terminal",
                "in a script, use `goshim list --remote`, and then `install`, `pin` or `default`"
            );
        var item = ToolchainPicker.Choose("Which toolchain?", call.Parts.ReleaseInfoProvider.All());

        OrderedDictionary<string, Func<int>> actions = [];
        if (!item.IsPresent)
            actions["Install it"] = () =>
            {
                var installed = call.Parts.NewInstallBatch(fullArchives: false).Install(item.Request);
                return call.Print($"{installed.Toolchain.Name} is installed");
            };
        actions["Pin it for this project"] = () => PinCommand.Pin(call, item.Request, call.Project.PinPath);
        actions["Make it the default"] = () =>
            call.Print($"the default is now {call.Parts.DefaultChanger.Set(item.Request)}");
        if (
            item.IsPresent
            && call.Parts.ReleaseInfoProvider.Installed().Exists(installed => installed.Name == item.Name)
        )
            actions["Remove it"] = () => UninstallCommand.Remove(call, [item.Request]);
        return actions.GetAt(new Picker($"{item.Name}: what now?", actions.Keys).Choose()).Value();
    }
}
