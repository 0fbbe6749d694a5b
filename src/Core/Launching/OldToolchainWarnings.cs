using GoShim.Core.Calls;
using GoShim.Core.Configuration;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// Warns, in one message at most, that the Go about to run is too old for the call, and says what selected it. If
/// that Go would make a wrong program without a word, the message is an error.
/// </summary>
public sealed class OldToolchainWarnings(TrackedEnvironment environment, IReporter reporter)
{
    internal void Report(GoCall call, Resolution resolution, Toolchain toolchain)
    {
        var choice = resolution.Binding;
        if (
            choice.Reason.Step == SelectionStep.Switch
            || call is { Program: not "go" } or { Arguments.Kind: CallKind.Download }
        )
            return;
        var unmet = toolchain.Version is { } version ? call.MinimumsMissedBy(version) : [];
        if (unmet.Count == 0)
            return;
        // Do not cache this launch: another command with the same cache key may need the warning.
        environment.DisableLaunchCache();

        var who = Who(resolution, toolchain);
        var silentlyUnmet = unmet.Find(requirement => requirement.SilentFailureWarning is { StopsCall: true })
            ?? unmet.Find(requirement => requirement.SilentFailureWarning is not null);
        if (silentlyUnmet is { SilentFailureWarning: { } warning })
        {
            var problem = $"{who}, but {silentlyUnmet}: {warning.What}";
            var remedy = warning.Remedy ?? RemedyFor(resolution, silentlyUnmet);
            if (warning.StopsCall)
                throw new GoShimException(problem, remedy);
            reporter.Warn(problem, remedy);
        }
        else if (
            IsWorthAHint(call, resolution)
            && unmet.Where(requirement => !requirement.IsQuiet).MaxBy(requirement => requirement.Since) is { } most
        )
            reporter.Notice($"hint: {who}, but {most}{HowToMeet(most, call, choice, toolchain)}");
    }

    /// <summary>For a project's pin that no command of Go can work under. Any other call may be a slip.</summary>
    private static string HowToMeet(MinimumGoRequirement unmet, GoCall call, Choice choice, Toolchain toolchain) =>
        unmet.Scope == RequirementScope.Module && choice.Declaration is { IsPin: true }
            ? $"; run `{Advisor.ToMeet(unmet, call, choice, toolchain.Version!)}`"
            : "";

    /// <summary>
    /// True when the real `go` is about to fail, and its own error cannot explain why this version was selected.
    /// </summary>
    private static bool IsWorthAHint(GoCall call, Resolution resolution)
    {
        if (call.Words is null || call.Arguments.BuildsRemotePackage)
            return false;
        return call.IsHeldBy(resolution.Binding) || resolution.Binding.Declaration is { IsPin: false };
    }

    private static string Who(Resolution resolution, Toolchain toolchain)
    {
        var choice = resolution.Choice;
        if (resolution.Candidate is { OnBehalfOf: not null, Role: CandidateRole.Primary })
            return $"{choice.Reason} makes {toolchain.Name} the default";
        choice = resolution.Binding;
        if (choice.Reason.IsPin)
            return $"{choice.Reason} pins {toolchain.Name}";
        if (resolution.Lock is { } lockFile)
            return $"{lockFile.Path} locks {toolchain.Name}";
        return choice switch
        {
            { DefaultMayStepIn: true } =>
                $"{choice.Reason} gets {toolchain.Name}, and no newer default Go is available",
            { Declaration: not null } => $"{choice.Reason} selects exactly {toolchain.Name}",
            _ => $"{choice.Reason} asks for {toolchain.Name}",
        };
    }

    private static string RemedyFor(Resolution resolution, MinimumGoRequirement requirement) =>
        resolution is { Binding.DefaultMayStepIn: true, Lock: null }
            ? $"`go +{requirement.Since}` runs one call with that Go; "
                + "to update your default Go, run `goshim default stable` and `goshim install stable`"
            : "`go +stable` runs one call with a newer Go; to change the project's Go, "
                + $"run `{Advisor.PinNewer(resolution.Binding, requirement.Since)}`";
}
