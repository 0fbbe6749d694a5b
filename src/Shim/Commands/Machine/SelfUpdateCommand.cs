using System.Text.Json.Nodes;
using GoShim.Shim.Cli;
using GoShim.Updater.Updating;

namespace GoShim.Shim.Commands.Machine;

internal static class SelfUpdateCommand
{
    private static readonly Flag Check = new("check", "Only say whether there is a newer release");
    private static readonly Flag Version = new("version", "Install this release, even an older one", "X.Y.Z");
    private static readonly Flag Rollback = new(
        "rollback",
        "Go back to the goshim that the last update replaced; needs no network"
    );

    public static CommandSpec Spec =>
        new("selfupdate", "", "Replace goshim with its newest signed release", "selfupdate --check", Run)
        {
            Flags = [Check, Version, Rollback, Flag.Json],
        };

    private static int Run(Invocation call)
    {
        if (call.Has(Rollback) && (call.Has(Check) || call.Has(Version)))
            throw call.Misuse("--rollback goes with neither --check nor --version");
        var (updater, wanted) = (new SelfUpdater(call.Parts, CompositionRoot.Build), call.VersionValue(Version));
        var (from, to, replaced) =
            call.Has(Rollback) ? updater.Rollback()
            : call.Has(Check) ? updater.Check(wanted)
            : updater.Update(wanted);
        call.Report(
            () =>
                new JsonObject
                {
                    ["from"] = $"{from}",
                    ["to"] = $"{to}",
                    ["replaced"] = replaced,
                },
            () =>
                replaced ? $"{(call.Has(Rollback) ? "rolled back" : "updated")} goshim from {from} to {to}\n"
                : from == to ? $"goshim {from} is up to date\n"
                : $"goshim {to} is available; this is {from}\n"
        );
        return ExitCode.Done;
    }
}
