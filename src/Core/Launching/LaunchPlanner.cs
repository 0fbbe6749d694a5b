using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>A toolchain that is ready to run, and the command to execute for the call.</summary>
public sealed record Launch(Toolchain Toolchain, Command Command, TrackedEnvironment TrackedEnvironment)
{
    /// <summary>Null if a package needed a newer toolchain than the one that was resolved.</summary>
    public Resolution? Resolution { get; init; }

    public string? SearchPath => TrackedEnvironment.Variable("PATH");

    /// <summary>
    /// The environment changes for running some other command. Its PATH starts with this toolchain's bin folder,
    /// followed by these folders.
    /// </summary>
    public List<VariableChange> WithPath(params IEnumerable<string> folders)
    {
        var searchPath = Command.Changes.LastOrDefault(change => change.Name == "PATH")?.Value ?? SearchPath;
        var entries = folders.Prepend(Toolchain.Bin).Append(searchPath).OfType<string>();
        return [.. Command.Changes, new("PATH", string.Join(Path.PathSeparator, entries))];
    }
}

/// <summary>Turns a `go` call into the command to execute.</summary>
public sealed class LaunchPlanner(
    ModuleFinder modules,
    ToolchainResolver resolver,
    LaunchEnvironment launchEnvironment,
    OldToolchainWarnings warnings,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    public Launch Plan(GoCall call)
    {
        var decision = resolver.Decide(call, Access.Install);
        if (
            decision.Error is SourceException { Kind: SourceFailure.Unreachable } outage
            && call.Arguments.WritesSettings
        )
        {
            outage.Hint =
                "`go env -w` needs a Go to run, and there is none yet: export GOPROXY=URL in this shell, "
                + "or run `goshim config set origin URL`";
        }
        var winner = decision.RequireWinner();
        if (winner.Candidate.MayBeTooOldForPackage && NewerGoForPackage(call, winner.Toolchain!) is { } least)
        {
            call.GoLineOfPackage = least;
            winner = resolver.Decide(call, Access.Install).RequireWinner();
        }
        return LaunchOf(call, winner);
    }

    /// <summary>
    /// Plans the launch that a `go` call would get in a folder, in order to run another program with that toolchain.
    /// </summary>
    /// <param name="folder">Null for the working folder.</param>
    public Launch PlanIn(string? folder, GoArguments arguments) => Plan(modules.CallIn(folder, arguments));

    /// <summary>The command for a call whose toolchain has been resolved and installed.</summary>
    public Launch LaunchOf(GoCall call, Resolution resolution)
    {
        var toolchain = resolution.Toolchain!;
        if (call.Arguments.BuildsRemotePackage && resolution.Choice.Reason.Step != SelectionStep.Switch)
            toolchain = FitToPackage(call, toolchain);
        warnings.Report(call, resolution, toolchain);
        var changes = launchEnvironment.ChangesFor(call, resolution, toolchain);
        return new(toolchain, new(toolchain.Program(call.Program), call.Words ?? [], changes), environment)
        {
            Resolution = resolution.Toolchain == toolchain ? resolution : null,
        };
    }

    /// <summary>
    /// Returns a toolchain that is new enough for pkg@version. A `go` that is prevented from switching for the module's
    /// toolchain line cannot switch for the package either, so goshim does that for it.
    /// </summary>
    private Toolchain FitToPackage(GoCall call, Toolchain toolchain)
    {
        if (!call.WouldLeave(toolchain) || NewerGoForPackage(call, toolchain) is not { } least)
            return toolchain;
        var package = $"{call.Arguments.RemotePackage}";
        var newer = resolver.InstallAtLeast(least, new(SelectionStep.Switch, package)).Toolchain!;
        reporter.Notice($"using {newer.Name}, because {package} needs go {least} or newer");
        return newer;
    }

    /// <summary>Asks a toolchain whether it can build pkg@version, by the dry run `go install -n`.</summary>
    /// <returns>The version that the package needs, if that is newer than the toolchain; otherwise null.</returns>
    private GoVersion? NewerGoForPackage(GoCall call, Toolchain toolchain)
    {
        environment.DisableLaunchCache();
        VariableChange[] changes =
        [
            new("GOROOT", null),
            new(GoCall.SwitchVariable, null),
            new(GoToolchainSetting.Variable, GoToolchainSetting.Local),
        ];
        string[] words = ["install", "-n", $"{call.Arguments.RemotePackage}"];
        var trial = ChildProcess.Capture(new(toolchain.Go, words, changes), Interruption.Token);
        var least = trial.ExitCode == 0 ? null : GoVersion.DemandedIn(trial.Errors);
        return toolchain.IsOlderThan(least) ? least : null;
    }
}
