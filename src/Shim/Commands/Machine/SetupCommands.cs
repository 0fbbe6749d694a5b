using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Shells;
using GoShim.Shim.Cli;
using GoShim.Updater.Updating;

namespace GoShim.Shim.Commands.Machine;

internal static class SetupCommands
{
    private static readonly Flag NoModifyPath = new(
        "no-modify-path",
        "Do not change shell profiles, the Windows registry or GITHUB_PATH"
    );
    private static readonly Flag Yes = new("yes", "Do not ask first; needed where there is no terminal");

    public static CommandSpec[] Specs =>
        [
            new(
                "setup",
                "",
                "Put goshim, go and gofmt in GOSHIM_HOME/bin, and put that folder first on PATH",
                "setup --no-modify-path",
                Setup
            )
            {
                Flags = [NoModifyPath],
            },
            new(
                "self-uninstall",
                "",
                "Remove goshim, its toolchains and its changes to PATH",
                "self-uninstall --yes",
                Uninstall
            )
            {
                Flags = [Yes, Flag.DryRun],
            },
        ];

    private static int Setup(Invocation call)
    {
        var home = call.Parts.Home;
        var changed = call.Parts.HomeSetup.Run(modifyPath: !call.Has(NoModifyPath));
        foreach (var path in changed)
            call.Print($"wrote {path}");
        var state = changed.Count == 0 ? "already set up" : "set up";
        call.Print($"goshim {BuildValues.Version} is {state} in {home.Bin}");
        if (call.Parts.ProgramFolder.Advice is { } advice)
            call.Terminal.Notice(advice);

        if (call.Parts.HomeSetup.IsActive)
            return ExitCode.Done;
        var lead = call.Has(NoModifyPath) ? "to put it on PATH," : "open a new terminal, or";
        var environment = call.Parts.TrackedEnvironment;
        var shell = OperatingSystem.IsWindows() ? Shell.PowerShell : Shell.OfUser(environment);
        call.Terminal.Notice($"{lead} run: {shell.ActivationCommand(home, environment)}");
        return ExitCode.Done;
    }

    private static int Uninstall(Invocation call)
    {
        var root = call.Parts.Home.Root;
        var manager = PackageManager.Of(ShimIdentity.OwnPath);
        var plan = call.Parts.HomeRemoval.Plan();
        if (call.Has(Flag.DryRun))
        {
            foreach (var path in plan.ToRestore)
                call.Print($"would restore {path}");
            foreach (var path in plan.ToRemove)
                call.Print($"would remove {path}");
            return ExitCode.Done;
        }
        if (!call.Has(Yes) && !call.Terminal.Confirm($"Remove goshim and its toolchains from {root}?"))
            throw new GoShimException(
                "nothing was removed",
                "give --yes, or answer y at a terminal, with nothing redirected"
            );

        var result = call.Parts.HomeRemoval.Run();
        foreach (var path in result.OfUserPath.ToRestore)
            call.Print($"restored {path}");
        foreach (var path in result.OfUserPath.ToRemove)
            call.Print($"removed {path}");
        call.Print($"removed goshim from {root}");
        if (result.Kept.Count > 0)
            call.Terminal.Notice(
                $"kept these, which are yours or could not be deleted: {string.Join(", ", result.Kept)}"
            );
        if (manager is not null)
            call.Terminal.Notice($"the program itself belongs to {manager.Name}: run `{manager.RemoveCommand}`");
        return ExitCode.Done;
    }
}
