using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Processes;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Store;

namespace GoShim.Core.Launching;

/// <summary>A toolchain that is ready to run, and the command to execute for the call.</summary>
public sealed record Launch(Resolution Resolution, Command Command, TrackedEnvironment TrackedEnvironment)
{
    public Toolchain Toolchain => Resolution.Toolchain!;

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
    TrackedEnvironment environment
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
        return LaunchOf(call, decision.RequireWinner());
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
        warnings.Report(call, resolution, toolchain);
        var changes = launchEnvironment.ChangesFor(call, resolution, toolchain);
        return new(resolution, new(toolchain.Program(call.Program), call.Words ?? [], changes), environment);
    }
}
