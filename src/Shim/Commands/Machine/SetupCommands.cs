using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;
using GoShim.Updater.Setup;
using GoShim.Updater.Updating;

namespace GoShim.Shim.Commands.Machine;

internal static class SetupCommands
{
    private static readonly Flag NoModifyPath = new(
        "no-modify-path",
        "Leave shell profiles, the registry and GITHUB_PATH alone"
    );
    private static readonly Flag Yes = new("yes", "Do not ask first");

    public static CommandSpec[] Specs =>
        [
            new(
                "setup",
                "",
                "Put goshim, go and gofmt in GOSHIM_HOME/bin, and that first on PATH",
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
                Flags = [Yes],
            },
        ];

    private static int Setup(Invocation call)
    {
        var (parts, setup) = (call.Parts, new HomeSetup(call.Parts));
        var changed = setup.Run(modifyPath: !call.Has(NoModifyPath));
        call.Terminal.Print(
            changed.Count == 0
                ? $"goshim {BuildValues.Version} is already set up in {parts.Home.Bin}\n"
                : $"{Table.Lines(changed.Select(path => $"wrote {path}"))}goshim {BuildValues.Version} is set up in {parts.Home.Bin}\n"
        );
        if (
            !Paths.Same(
                Command.FindOnPath("go", parts.Surroundings.Variable("PATH")).FirstOrDefault(),
                setup.PathOf("go")
            )
        )
        {
            var shell = OperatingSystem.IsWindows()
                ? Shell.PowerShell
                : ShellSyntax.Parse(parts.Surroundings.Variable("SHELL") ?? "") ?? Shell.Posix;
            var program = ShellSyntax.Quote(shell, setup.PathOf("goshim"));
            var line = shell switch
            {
                Shell.Fish => $"{program} env fish | source",
                Shell.PowerShell => $"& {program} env powershell | Out-String | iex",
                _ => $"eval \"$({program} env sh)\"",
            };
            call.Terminal.Notice(
                $"{(call.Has(NoModifyPath) ? "to put it on PATH," : "open a new terminal, or")} run: {line}"
            );
        }
        return ExitCode.Done;
    }

    private static int Uninstall(Invocation call)
    {
        var (home, manager) = (call.Parts.Home, PackageManager.Of(ShimIdentity.OwnPath));
        if (!call.Has(Yes) && !call.Terminal.Confirm($"Remove goshim and its toolchains from {home.Root}?"))
            throw new GoShimException("nothing was removed", "answer y, or give --yes");
        var (restored, kept) = new HomeRemoval(call.Parts).Run();
        call.Terminal.Print(
            $"{Table.Lines(restored.Select(path => $"restored {path}"))}removed goshim from {home.Root}\n"
        );
        if (kept.Count > 0)
            call.Terminal.Notice($"kept what goshim did not make, or could not delete: {string.Join(", ", kept)}");
        if (manager is not null)
            call.Terminal.Notice($"the program itself belongs to {manager.Name}: run `{manager.RemoveCommand}`");
        return ExitCode.Done;
    }
}
