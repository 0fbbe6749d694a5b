using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Store;

namespace GoShim.Core.Launching;

/// <summary>The few changes that a launch makes to the environment. docs/selection.md lists them.</summary>
public sealed class LaunchEnvironment(Surroundings surroundings)
{
    private const string Local = GoToolchainSetting.Local;
    private const string? Unchanged = null;
    private const string HopsVariable = "GOSHIM_INTERNAL_HOPS";
    private const int MostHops = 20;

    /// <summary>True if a pin chose the toolchain, and the call is one that the pin holds to it.</summary>
    internal static bool IsHeldByPin(GoCall call, Choice choice) =>
        choice.Reason.IsPin && !call.Arguments.BuildsRemotePackage && !call.Arguments.NamesGoToolchain;

    internal string? SearchPath => surroundings.Variable("PATH");

    internal List<VariableChange> ChangesFor(GoCall call, Choice choice, Toolchain toolchain)
    {
        List<VariableChange> changes = [new("GOROOT", null)];
        if (GoToolchainFor(call, choice, toolchain) is { } value)
            changes.Add(new(GoToolchainSetting.Variable, value));
        if (call.Arguments.Request is not null)
            changes.Add(new(OverrideRules.Variable, $"{toolchain.Request}"));
        if (toolchain is { Kind: ToolchainKind.System, Version: null })
            changes.Add(CountHop(toolchain));
        return changes;
    }

    /// <summary>Once something else has won, a module that cannot be read is for the real `go` to report.</summary>
    internal ModuleFile? ModuleIfReadable(GoCall call)
    {
        try
        {
            return call.Module;
        }
        catch (GoShimException)
        {
            surroundings.StopTakingNotes();
            return null;
        }
    }

    /// <summary>
    /// A name in GOTOOLCHAIN would send the real `go` to that toolchain, so it becomes the chosen one's.
    /// </summary>
    private static string? Renamed(GoCall call, Choice choice, Toolchain toolchain)
    {
        var setting = call.GoToolchain!;
        var mayUpgrade = call.Arguments.BuildsRemotePackage && choice.Reason.Step != SelectionStep.GoToolchain;
        var mode = mayUpgrade && !setting.MaySwitch ? SwitchMode.Auto : setting.Mode;
        var wanted = GoToolchainSetting.Spell(toolchain.Release?.Name ?? Local, mode);
        return wanted == setting.Value.Text ? Unchanged : wanted;
    }

    /// <summary>
    /// The first case that applies wins. Past the pin, each only keeps the real `go` from switching at start-up.
    /// </summary>
    private string? GoToolchainFor(GoCall call, Choice choice, Toolchain toolchain)
    {
        if (IsMicrosoftBuild(toolchain))
            return Local;
        if (call.Arguments.NeverSwitches)
            return Unchanged;
        if (IsHeldByPin(call, choice))
            return Local;
        if (call.ReplacesSavedGoToolchain)
            return Local;
        if (WouldSwitchUpForModule(call, toolchain))
            return Local;
        if (call.GoToolchain?.Name is not null)
            return Renamed(call, choice, toolchain);
        return Unchanged;
    }

    private bool IsMicrosoftBuild(Toolchain toolchain) =>
        toolchain.Release?.IsMicrosoft
        ?? Toolchain.IsMicrosoftGoEnv(surroundings.Read(Path.Join(toolchain.Root, "go.env"), Limits.SmallFile));

    private bool WouldSwitchUpForModule(GoCall call, Toolchain toolchain)
    {
        var readsModule = call.GoToolchain is null or { MaySwitch: true } && !call.Arguments.BuildsRemotePackage;
        return readsModule && toolchain.IsOlderThan(ModuleIfReadable(call)?.Demand);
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
