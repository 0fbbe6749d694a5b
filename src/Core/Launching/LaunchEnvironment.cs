using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// The few changes that a launch makes to the environment, which docs/selection.md lists. Most tell the real `go` where
/// it may switch toolchains.
/// </summary>
public sealed class LaunchEnvironment(
    ToolchainStore store,
    ReleaseCommands commands,
    Home home,
    Surroundings surroundings
)
{
    /// <summary>
    /// A release that is newer than any. A `go` that may look only on PATH switches to it when nothing installed will
    /// do, and goshim then lets that `go` look further.
    /// </summary>
    public const string AnyNewerRelease = "go1.999auto";

    private const string HopsVariable = "GOSHIM_INTERNAL_HOPS";
    private const int MostHops = 20;

    private static List<VariableChange> Unchanged => [];

    private static List<VariableChange> Local => [GoToolchain(GoToolchainSetting.Local)];

    internal List<VariableChange> ChangesFor(GoCall call, Resolution resolution, Toolchain toolchain)
    {
        List<VariableChange> changes = [new("GOROOT", null)];
        // Only the release that it names would take the note of a switch, and only from 1.21 on clear it.
        if (call.SwitchTarget is { } target && (toolchain.Release != target || !target.Version.CanSwitch))
            changes.Add(new(GoCall.SwitchVariable, null));
        changes.AddRange(ForSwitching(call, resolution, toolchain));
        if (resolution.Choice.Reason.Step == SelectionStep.Argument)
            changes.Add(new(Selector.Variable, $"{toolchain.Request}"));
        if (toolchain is { Kind: ToolchainKind.System, Version: null })
            changes.Add(CountHop(toolchain));
        return changes;
    }

    /// <summary>The first case that applies wins.</summary>
    private List<VariableChange> ForSwitching(GoCall call, Resolution resolution, Toolchain toolchain)
    {
        var choice = resolution.Choice;
        if (IsMicrosoftBuild(toolchain))
            return Local;
        if (choice.Reason.Step == SelectionStep.Switch)
            return Unchanged;
        if (call.Arguments.NeverSwitches)
            return Unchanged;
        if (call.IsHeldBy(choice))
            return HeldAtThePin(call, choice, toolchain);
        if (call.ReplacesSavedGoToolchain || IsMendingModule(call, resolution))
            return Local;
        if (choice.Reason.IsPin && call.IsToldToSwitch)
            return AsTheUserSet(call, choice, toolchain);
        if (WouldSwitchUpForModule(call, toolchain))
            return Local;
        if (MayFindNewerInstalled(call, toolchain))
            return InstalledFirst();
        return AsTheUserSet(call, choice, toolchain);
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

    private static VariableChange GoToolchain(string value) => new(GoToolchainSetting.Variable, value);

    private static bool IsMendingModule(GoCall call, Resolution resolution) =>
        resolution.IsInPlaceOfModule && !call.Arguments.BuildsRemotePackage;

    /// <summary>
    /// A name in GOTOOLCHAIN would send the real `go` to that toolchain, so it becomes the chosen one's.
    /// </summary>
    private static List<VariableChange> AsTheUserSet(GoCall call, Choice choice, Toolchain toolchain)
    {
        if (call.GoToolchain is not { Name: not null } setting)
            return Unchanged;
        var mayUpgrade = call.Arguments.BuildsRemotePackage && choice.Reason.Step != SelectionStep.GoToolchain;
        var mode = mayUpgrade && !setting.MaySwitch ? SwitchMode.Auto : setting.Mode;
        var wanted = GoToolchainSetting.Spell(toolchain.Release?.Name ?? GoToolchainSetting.Local, mode);
        return wanted == setting.Value.Text ? Unchanged : [GoToolchain(wanted)];
    }

    /// <summary>
    /// `local` would also bind each `go run pkg@version` of a generator or a test, which gets the real `go` and not
    /// goshim. So a call that runs programs may switch, and any switch that comes back through goshim meets the pin
    /// again.
    /// </summary>
    private List<VariableChange> HeldAtThePin(GoCall call, Choice choice, Toolchain toolchain)
    {
        var runsPrograms = call.Arguments.Kind is CallKind.RunsPrograms or CallKind.OtherProgram;
        if (!runsPrograms || toolchain.Version is not { CanSwitch: true })
            return Local;
        List<VariableChange> changes = [.. AsTheUserSet(call, choice, toolchain), new(Selector.PinnedVariable, "1")];
        if (!WouldSwitchUpForModule(call, toolchain))
            return changes;

        // The toolchain line is newer than the pin. This `go` is told that it has switched already, and those below it
        // find goshim under that line's name.
        var module = call.Module!;
        var named = toolchain.IsOlderThan(module.GoVersion) ? null : Release.FromName(module.Toolchain!.Value);
        if (toolchain.Release is not { } own || named is null || commands.FolderOffering(named.Name) is not { } folder)
            return Local;
        // Only a `go` clears that note, and any other release would refuse to run with it.
        if (call.Arguments.Kind == CallKind.RunsPrograms)
            changes.Add(new(GoCall.SwitchVariable, own.Name));
        return [.. changes, PathWith(folder)];
    }

    /// <summary>
    /// Left to itself, `go get` asks the proxy which toolchain to switch to, and fails if it has none. With `path` it
    /// takes an installed one, and asks the proxy only through <see cref="AnyNewerRelease"/>.
    /// </summary>
    private List<VariableChange> InstalledFirst() =>
        commands.FolderOffering(AnyNewerRelease) is { } folder ? [GoToolchain("path"), PathWith(folder)] : Unchanged;

    private bool MayFindNewerInstalled(GoCall call, Toolchain toolchain)
    {
        var maySwitch = call.Arguments.Kind == CallKind.ChangesRequirements && call.GoToolchain is null;
        if (!maySwitch || toolchain.Release is not { Version.CanSwitch: true } own)
            return false;
        var newest = store.Installed().FirstOrDefault(installed => !installed.Release!.IsMicrosoft)?.Release;
        return newest is not null && newest.IsNewerThan(own) && commands.Has(newest);
    }

    /// <summary>
    /// The bin folder, which has the installed releases' commands, is added if set-up has not put it there.
    /// </summary>
    private VariableChange PathWith(string first)
    {
        var searchPath = surroundings.Variable("PATH");
        var hasBin = Paths.SearchFolders(searchPath).Any(folder => Paths.Same(folder, home.Bin));
        string?[] folders = [first, searchPath, hasBin ? null : home.Bin];
        return new("PATH", string.Join(Path.PathSeparator, folders.OfType<string>()));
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
