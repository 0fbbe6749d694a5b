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
            throw call.Misuse("--rollback cannot be used with --check or --version");
        var updater = call.Parts.SelfUpdater;
        var wanted = call.VersionValue(Version);
        if (call.Has(Rollback))
            return call.Report(updater.Rollback(), ToJson, RollbackToText);
        return call.Report(call.Has(Check) ? updater.Check(wanted) : updater.Update(wanted), ToJson, ToText);
    }

    private static string RollbackToText(UpdateResult result) =>
        result.To < result.From
            ? $"rolled back goshim from {result.From} to {result.To}\n"
            : $"restored goshim {result.To}, which you had before {result.From}\n";

    private static JsonObject ToJson(UpdateResult result) =>
        new()
        {
            ["from"] = $"{result.From}",
            ["to"] = $"{result.To}",
            ["replaced"] = result.Replaced,
        };

    private static string ToText(UpdateResult result)
    {
        if (result.Replaced)
            return $"{(result.To < result.From ? "downgraded" : "updated")} goshim from {result.From} to {result.To}\n";
        if (result.From == result.To)
            return $"goshim {result.From} is up to date\n";
        return $"goshim {result.To} is available; this is {result.From}\n";
    }
}
