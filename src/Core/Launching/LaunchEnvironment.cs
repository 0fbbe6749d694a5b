using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// The few changes that a launch makes to the environment, which docs/selection.md lists. Most tell the real `go` where
/// it may switch toolchains.
/// </summary>
public sealed class LaunchEnvironment(
    ToolchainStore store,
    GoReleaseCommands commands,
    Home home,
    GoEnvironment go,
    Settings settings,
    TrackedEnvironment environment
)
{
    private const string HopsVariable = "GOSHIM_INTERNAL_HOPS";
    private const int MostHops = 20;

    private static List<VariableChange> Unchanged => [];

    private static VariableChange Pinned => new(Selector.PinnedVariable, "1");

    private static List<VariableChange> Local => [GoToolchain(GoToolchainSetting.Local)];

    internal List<VariableChange> ChangesFor(GoCall call, Resolution resolution, Toolchain toolchain)
    {
        List<VariableChange> changes = ForGoRoot(toolchain);
        // The switch variable is valid only for the release that it names, and only Go 1.21 and later clear it.
        if (call.SwitchTarget is { } target && (toolchain.Release != target || !target.Version.CanSwitch))
            changes.Add(new(GoCall.SwitchVariable, null));
        changes.AddRange(WithoutDownloads(call, toolchain, ForSwitching(call, resolution, toolchain)));
        if (resolution.Binding.Reason.Step == SelectionStep.Argument)
            changes.Add(new(Selector.Variable, $"{toolchain.Request}"));
        if (toolchain is { Kind: ToolchainKind.System, Version: null })
            changes.Add(CountHop(toolchain));
        return changes;
    }

    /// <summary>
    /// The real `go` finds its own GOROOT if none is set. One that `go env -w` saved cannot be unset, so it is
    /// overridden. Go still takes its default proxy and checksum database from the saved folder's go.env, so those of
    /// this toolchain are passed as well.
    /// </summary>
    private List<VariableChange> ForGoRoot(Toolchain toolchain)
    {
        if (go.Saved("GOROOT") is null || toolchain is { Kind: ToolchainKind.System, Version: null })
            return [new("GOROOT", null)];
        List<VariableChange> changes = [new("GOROOT", toolchain.Root)];
        foreach (var line in BuiltInSettings(toolchain))
        {
            if (line.Split('=', 2) is [("GOPROXY" or "GOSUMDB") and var name, var value] && go[name] is null)
                changes.Add(new(name, value));
        }
        return changes;
    }

    /// <summary>The first case that applies wins.</summary>
    private List<VariableChange> ForSwitching(GoCall call, Resolution resolution, Toolchain toolchain)
    {
        var choice = resolution.Binding;
        if (IsMicrosoftBuild(toolchain))
            return Local;
        if (choice.Reason.Step == SelectionStep.Switch)
            return Unchanged;
        if (call.Arguments.NeverSwitches)
            return Unchanged;
        if (
            call.Arguments.Kind == CallKind.ChangesRequirements
            && resolution.Lock is not null
            && settings.IsOn(Setting.Locked)
        )
            return Local;
        if (call.IsHeldBy(choice))
            return HeldAtThePin(call, choice, toolchain);
        if (call.ReplacesSavedGoToolchain || IsFixingModule(call, resolution))
            return Local;
        if (choice.Reason.IsPin && call.IsToldToSwitch)
            return AsTheUserSet(call, choice, toolchain);
        if (call.WouldLeave(toolchain))
            return call.Arguments.BuildsRemotePackage ? KeptFromToolchainLine(call, choice, toolchain) : Local;
        return [.. AsTheUserSet(call, choice, toolchain), .. ListNewestInstalled(call, toolchain)];
    }

    /// <summary>
    /// With `auto-install` off or `offline` on, the real `go` must not download a toolchain either. GOTOOLCHAIN's
    /// `path` mode lets it switch only to the commands on PATH, which are those of the installed releases.
    /// </summary>
    private List<VariableChange> WithoutDownloads(GoCall call, Toolchain toolchain, List<VariableChange> changes)
    {
        var maySwitchLater =
            call.Arguments.Kind is not (CallKind.Other or CallKind.Download) || call.Arguments.BuildsRemotePackage;
        if (!maySwitchLater || (settings.IsOn(Setting.AutoInstall) && !settings.IsOn(Setting.Offline)))
            return changes;

        var changed = changes.Find(change => change.Name == GoToolchainSetting.Variable);
        var value = changed?.Value ?? call.GoToolchain?.Value.Text ?? BuiltInGoToolchain(toolchain);
        if (GoToolchainSetting.WithoutDownloads(value) is not { } restricted)
            return changes;
        List<VariableChange> result = [.. changes.Where(change => change != changed), GoToolchain(restricted)];
        var setsPath = changes.Exists(change => change.Name == "PATH");
        return setsPath ? result : [.. result, PathWith(first: null)];
    }

    /// <summary>What GOTOOLCHAIN is when nobody sets it. Some distributions make it `local` in their go.env.</summary>
    private string BuiltInGoToolchain(Toolchain toolchain) =>
        BuiltInSettings(toolchain).Contains("GOTOOLCHAIN=local") ? GoToolchainSetting.Local : GoToolchainSetting.Auto;

    /// <summary>The lines of the toolchain's go.env.</summary>
    private string[] BuiltInSettings(Toolchain toolchain)
    {
        var goEnv = environment.Read(Path.Join(toolchain.Root, "go.env"), Limits.SmallFile) ?? [];
        return Encoding.UTF8.GetString(goEnv).Split('\n');
    }

    private static VariableChange GoToolchain(string value) => new(GoToolchainSetting.Variable, value);

    private static bool IsFixingModule(GoCall call, Resolution resolution) =>
        resolution.Candidate.Role == CandidateRole.Repair && !call.Arguments.BuildsRemotePackage;

    /// <summary>
    /// Keeps the user's GOTOOLCHAIN, except for a toolchain name in it. That name would make the real `go` switch, so
    /// it is replaced with the name of the chosen toolchain.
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
    /// Keeps the real `go` on the pinned toolchain, usually with GOTOOLCHAIN=local. But `local` would also apply to
    /// each `go run pkg@version` in a generator or a test, which runs the real `go` and not goshim. So a call that runs
    /// programs is allowed to switch, and goshim applies the pin again to any switch that comes back through goshim.
    /// </summary>
    private List<VariableChange> HeldAtThePin(GoCall call, Choice choice, Toolchain toolchain)
    {
        var runsPrograms = call.Arguments.Kind is CallKind.RunsPrograms or CallKind.OtherProgram;
        if (!runsPrograms || toolchain.Version is not { CanSwitch: true })
            return Local;
        if (!call.WouldLeave(toolchain))
            return [.. AsTheUserSet(call, choice, toolchain), Pinned];
        var cannotRead = toolchain.IsOlderThan(call.Module!.GoVersion);
        return cannotRead ? Local : KeptFromToolchainLine(call, choice, toolchain);
    }

    /// <summary>
    /// Stops the real `go` from switching to the newer Go that the module names. GOTOOLCHAIN=local would also apply to
    /// the programs that this `go` runs, so the switch variable tells it instead that it has already switched. Under a
    /// pin, PATH also gets a link to goshim with the name on the toolchain line, so a nested `go` that switches comes
    /// back to goshim.
    /// </summary>
    private List<VariableChange> KeptFromToolchainLine(GoCall call, Choice choice, Toolchain toolchain)
    {
        if (toolchain.Release is not { } own)
            return Local;
        List<VariableChange> changes = [.. AsTheUserSet(call, choice, toolchain)];
        // Only a `go` clears the switch variable, and a `go` of any other release refuses to run while it is set.
        if (call.Arguments.Kind != CallKind.OtherProgram)
            changes.Add(new(GoCall.SwitchVariable, own.Name));
        if (!choice.Reason.IsPin)
            return changes;

        var named = GoRelease.FromName(call.Module!.Toolchain?.Value ?? "");
        if (named is not null && commands.FolderWithCommand(named.Name) is { } folder)
            return [.. changes, Pinned, PathWith(folder)];
        return call.Arguments.BuildsRemotePackage ? changes : Local;
    }

    /// <summary>
    /// Lets the real `go` switch to the newest installed release. When `go mod tidy` meets a newer requirement, it asks
    /// the proxy which toolchains exist, and a company's proxy may list none. So GOPROXY gets one more entry: a local
    /// folder that lists that release. `go` then finds the release's command on PATH.
    /// </summary>
    private List<VariableChange> ListNewestInstalled(GoCall call, Toolchain toolchain)
    {
        var maySwitch =
            call.Arguments.Kind == CallKind.ChangesRequirements && call.GoToolchain is (null or { MaySwitch: true });
        if (!maySwitch || toolchain.Release is not { Version.CanSwitch: true } own)
            return Unchanged;
        var newest = store
            .InstalledWithin(new(Above: own.Version), Preference.Newest)
            .FirstOrDefault(installed => installed.IsOfficialRelease)
            ?.Release;
        if (newest is null || !commands.Has(newest))
            return Unchanged;
        if (go["GOPROXY"] is not { Text: var proxies } || commands.ProxyListing(newest) is not { } listing)
            return [PathWith(first: null)];
        // The cache stores the changes, and any part of an address may be a token.
        environment.DisableLaunchCache();
        return [PathWith(first: null), new("GOPROXY", ProxyList.WithLastResort(proxies, listing))];
    }

    /// <summary>
    /// Puts <paramref name="first"/>, if given, at the start of PATH. Also appends the bin folder, which has the
    /// installed releases' commands, if PATH lacks it.
    /// </summary>
    private VariableChange PathWith(string? first)
    {
        var searchPath = environment.Variable("PATH");
        var hasBin = Paths.SearchFolders(searchPath).Any(folder => Paths.Same(folder, home.Bin));
        string?[] folders = [first, searchPath, hasBin ? null : home.Bin];
        return new("PATH", string.Join(Path.PathSeparator, folders.OfType<string>()));
    }

    private bool IsMicrosoftBuild(Toolchain toolchain) =>
        toolchain.Release?.IsMicrosoft
        ?? Toolchain.IsMicrosoftGoEnv(environment.Read(Path.Join(toolchain.Root, "go.env"), Limits.SmallFile));

    /// <summary>
    /// Counts nested launches, to stop an endless loop. A `go` that is not in a GOROOT may be another version manager's
    /// script, which may look for `go` on PATH and start goshim again.
    /// </summary>
    private VariableChange CountHop(Toolchain toolchain)
    {
        var hops = int.TryParse(environment.Variable(HopsVariable), out var counted) ? counted : 0;
        if (hops < MostHops)
            return new(HopsVariable, $"{hops + 1}");
        throw new GoShimException(
            $"{toolchain.Go} keeps starting goshim, which would start it again",
            "take it off PATH, or ask for a version in place of `system`"
        );
    }
}
