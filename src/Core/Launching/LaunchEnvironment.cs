using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Store;

namespace GoShim.Core.Launching;

/// <summary>The few changes that a launch makes to the environment. docs/selection.md lists them.</summary>
public sealed class LaunchEnvironment(GoToolchainRules goToolchain, Surroundings surroundings)
{
    private const string HopsVariable = "GOSHIM_INTERNAL_HOPS";
    private const int MostHops = 20;

    internal string? SearchPath => surroundings.Variable("PATH");

    internal List<VariableChange> ChangesFor(GoCall call, Resolution resolution)
    {
        var toolchain = resolution.Toolchain!;
        List<VariableChange> changes = [new("GOROOT", null)];
        // Only the release that it names would take the note of a switch, and only from 1.21 on clear it.
        if (call.SwitchTarget is { } target && (toolchain.Release != target || !target.Version.CanSwitch))
            changes.Add(new(GoCall.SwitchVariable, null));
        changes.AddRange(goToolchain.ChangesFor(call, resolution));
        if (resolution.Choice.Reason.Step == SelectionStep.Argument)
            changes.Add(new(OverrideRules.Variable, $"{toolchain.Request}"));
        if (toolchain is { Kind: ToolchainKind.System, Version: null })
            changes.Add(CountHop(toolchain));
        return changes;
    }

    /// <returns>The module, if its go line is more than the pin that holds this call.</returns>
    internal ModuleFile? ModuleBeyondPin(GoCall call, Resolution resolution)
    {
        var module = call.IsHeldBy(resolution.Choice) ? goToolchain.ModuleIfReadable(call) : null;
        return resolution.Toolchain!.IsOlderThan(module?.GoVersion) ? module : null;
    }

    /// <summary>
    /// A `go` that is in no GOROOT may be another manager's script, which may look for `go` on PATH in its turn.
    /// </summary>
    private VariableChange CountHop(Toolchain toolchain)
    {
        var hops = int.TryParse(surroundings.Variable(HopsVariable), out var counted) ? counted : 0;
        if (hops < MostHops)
            return new(HopsVariable, $"{hops + 1}");
        throw new GoShimException(
            $"{toolchain.Go} keeps starting goshim, which would start it again",
            "take it off PATH, or ask for a version in place of `system`"
        );
    }
}
