using GoShim.Core.Host;
using GoShim.Core.Installing;
using GoShim.Core.Network;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>A toolchain that is ready to run, and the command that a call becomes.</summary>
public sealed record Launch(Toolchain Toolchain, Command Command, Surroundings Surroundings)
{
    /// <summary>Null if the toolchain is not the one that was resolved.</summary>
    public Resolution? Resolution { get; init; }

    public string? SearchPath => Surroundings.Variable("PATH");

    /// <summary>
    /// The changes for some other command, which is to find this toolchain, then these folders, first on PATH.
    /// </summary>
    public List<VariableChange> WithPath(params IEnumerable<string> folders)
    {
        var searchPath = Command.Changes.LastOrDefault(change => change.Name == "PATH")?.Value ?? SearchPath;
        var entries = folders.Prepend(Toolchain.Bin).Append(searchPath).OfType<string>();
        return [.. Command.Changes, new("PATH", string.Join(Path.PathSeparator, entries))];
    }
}

/// <summary>Goes from a call to the command that it becomes.</summary>
public sealed class LaunchPlanner(
    ModuleFinder modules,
    Selector selector,
    Resolver resolver,
    Installer installer,
    LaunchEnvironment environment,
    Shortfalls shortfalls,
    Surroundings surroundings,
    IReporter reporter
)
{
    public Launch Plan(GoCall call)
    {
        try
        {
            var choice = selector.Select(call);
            var resolution = resolver.Resolve(choice);
            var toolchain = installer.Ensure(resolution);
            return CommandFor(call, resolution, toolchain);
        }
        catch (GoShimException failure) when (call.Arguments.NeedsNoModule && UnmetModule.IsCauseOf(failure))
        {
            return PlanWithoutModule(call, failure);
        }
        catch (SourceException failure)
        {
            AdviseIfWritingSettings(call, failure);
            throw;
        }
    }

    /// <summary>What a call would get in a folder, for running something else with it.</summary>
    /// <param name="folder">Null for the working folder.</param>
    public Launch PlanIn(string? folder, GoArguments arguments) => Plan(modules.CallIn(folder, arguments));

    private static void AdviseIfWritingSettings(GoCall call, SourceException failure)
    {
        if (failure.Kind != SourceFailure.Unreachable || !call.Arguments.WritesSettings)
            return;
        failure.Hint =
            "`go env -w` needs a Go to run, and there is none yet: export GOPROXY=URL in this shell, "
            + "or run `goshim config set origin URL`";
    }

    /// <summary>A call that can do without the module's Go runs even when that cannot be had.</summary>
    private Launch PlanWithoutModule(GoCall call, GoShimException cause)
    {
        try
        {
            var resolution = resolver.InPlaceOfModule(selector.Default(call));
            var toolchain = installer.Ensure(resolution);
            reporter.Notice($"using {toolchain.Name} for this command, because {SourceException.CauseOf(cause)}");
            return CommandFor(call, resolution, toolchain);
        }
        catch (SourceException failure)
        {
            AdviseIfWritingSettings(call, failure);
            throw;
        }
    }

    private Launch CommandFor(GoCall call, Resolution resolution, Toolchain toolchain)
    {
        if (call.Arguments.BuildsRemotePackage && resolution.Choice.Reason.Step != SelectionStep.Switch)
            toolchain = FitToPackage(call, toolchain);
        shortfalls.Report(call, resolution, toolchain);
        var changes = environment.ChangesFor(call, resolution, toolchain);
        return new(toolchain, new(toolchain.Program(call.Program), call.Words ?? [], changes), surroundings)
        {
            Resolution = resolution.Toolchain == toolchain ? resolution : null,
        };
    }

    /// <summary>
    /// A `go` that is kept from the module's toolchain line does not switch for the package either. So it is asked
    /// first, with a build that does nothing, whether it will do.
    /// </summary>
    private Toolchain FitToPackage(GoCall call, Toolchain toolchain)
    {
        if (!call.WouldLeave(toolchain))
            return toolchain;
        surroundings.StopTakingNotes();
        var package = call.Arguments.RemotePackage!;
        VariableChange[] changes =
        [
            new("GOROOT", null),
            new(GoCall.SwitchVariable, null),
            new(GoToolchainSetting.Variable, GoToolchainSetting.Local),
        ];
        var trial = ChildProcess.Capture(new(toolchain.Go, ["install", "-n", package], changes), Interruption.Token);
        if (trial.ExitCode == 0 || GoVersion.DemandedIn(trial.Errors) is not { } least || !toolchain.IsOlderThan(least))
            return toolchain;
        var newer = installer.Ensure(resolver.AtLeast(least, new(SelectionStep.Switch, package)));
        reporter.Notice($"using {newer.Name}, because {package} needs go {least} or newer");
        return newer;
    }
}
