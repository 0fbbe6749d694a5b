using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Processes;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>A package or a tool, whose need for a newer Go may show only when a toolchain is tried on it.</summary>
/// <param name="Try">Given an installed winner, returns the version that the work asked for, if any.</param>
public sealed record BuildProbe(string Name, Func<Resolution, GoVersion?> Try)
{
    /// <returns>Null unless the call builds pkg@version. Only a launch may download the package to find out.</returns>
    internal static BuildProbe? OfPackage(GoCall call, Access access, TrackedEnvironment environment)
    {
        if (call.Arguments.RemotePackage is not { } package)
            return null;
        return new($"{package}", winner =>
        {
            if (!IsInDoubt(call, winner))
                return null;
            environment.DisableLaunchCache();
            return access == Access.Install ? ByDryRun(package, winner.Toolchain!) : call.GoLineOfPackage;
        });
    }

    /// <summary>
    /// A `go` that is kept from switching for the module's toolchain line cannot switch for the package either, so
    /// goshim must do that for it.
    /// </summary>
    private static bool IsInDoubt(GoCall call, Resolution winner)
    {
        if (winner.Candidate.Role == CandidateRole.Newer || winner.Choice.Reason.Step == SelectionStep.Switch)
            return false;
        return winner.Candidate.IfTooOld is not null || call.WouldLeave(winner.Toolchain!);
    }

    private static GoVersion? ByDryRun(RemotePackage package, Toolchain toolchain)
    {
        VariableChange[] changes =
        [
            new("GOROOT", null),
            new(GoCall.SwitchVariable, null),
            new(GoToolchainSetting.Variable, GoToolchainSetting.Local),
        ];
        var trial = ChildProcess.Capture(
            new(toolchain.Go, ["install", "-n", $"{package}"], changes),
            Interruption.Token
        );
        return trial.ExitCode == 0 ? null : GoVersion.DemandedIn(trial.Errors);
    }
}
