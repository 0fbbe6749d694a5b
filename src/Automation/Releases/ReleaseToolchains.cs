using GoShim.Core;
using GoShim.Core.Launching;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>
/// Resolves the toolchain of a release build, once and with no fallback. The files in the commit select the toolchain.
/// It is an error if a variable or a manifest asks for a different one.
/// </summary>
public sealed class ReleaseToolchains(
    ModuleFinder modules,
    Selector selector,
    ToolchainResolver resolver,
    LaunchPlanner planner,
    Catalog catalog,
    IReporter reporter
)
{
    internal Launch ForBuild(Project project)
    {
        var call = CallIn(project);
        var committed = selector.SelectByFiles(call);
        var resolution = Resolve(
            committed is null ? selector.Select(call) : NeverRaised(AsCommitted(committed)),
            Access.Install
        );
        if (committed is not null)
            RequireNoOverride(call, resolution);
        if (!IsFixedByCommit(resolution))
            reporter.Warn(
                $"the commit does not select an exact Go release, so another machine may not choose {resolution.Name}",
                $"run `goshim lock`, or pin an exact release in {ProjectFile.Name}"
            );
        if (resolution.Version is { } version && catalog.SupportIfQuicklyKnown()?.Covers(version) == false)
            reporter.Warn(
                $"Go {version.Series} no longer gets security fixes, and this release will carry its standard library",
                "to update, run `goshim pin stable`; `goshim audit` lists its known vulnerabilities"
            );
        return planner.LaunchOf(call, resolution);
    }

    /// <param name="original">The toolchain that the original build used.</param>
    internal Launch ForRebuild(Project project, Request original)
    {
        var call = CallIn(project);
        // Interpret the go line with this machine's `go-line` setting, because releases that were built by goshim 0.3.0
        // and earlier selected their toolchain that way.
        var committed = selector.SelectByFiles(call) is { } choice ? Resolve(NeverRaised(choice), Access.Query) : null;
        if (committed is null || !IsFixedByCommit(committed))
            return planner.LaunchOf(call, Resolve(new(original, Reason.CommandLine), Access.Install));
        if (committed.Release!.Request != original)
            throw new GoShimException(
                $"the release was built with {original}, but its commit selects {committed.Release}",
                "do not use it until you know why"
            );
        RequireNoOverride(call, committed);
        return planner.LaunchOf(call, resolver.Install(committed));
    }

    /// <summary>
    /// A go line such as `go 1.24.4` selects exactly that release, whatever this machine's `go-line` setting is.
    /// </summary>
    private static Choice AsCommitted(Choice choice)
    {
        if (choice is not GoLineChoice line)
            return choice;
        var reading = GoLineReading.Of(GoLineReading.Auto, line.Written);
        return reading.Meaning == GoLineMeaning.Release
            ? line with
            {
                Reading = reading,
                Request = line.Written,
            }
            : line;
    }

    /// <summary>The `oldest` setting may forbid the release that a go line fixes, but may not replace it.</summary>
    private static Choice NeverRaised(Choice choice) =>
        choice is GoLineChoice { Request: ExactRequest } ? choice with { OldestRule = OldestRule.Strict } : choice;

    /// <summary>False if another machine, or a later build, could resolve to a different toolchain.</summary>
    private static bool IsFixedByCommit(Resolution resolution)
    {
        if (resolution is not { Release: { } release, Choice: FileChoice choice })
            return false;
        return resolution.Lock is not null || (choice.Written.Fixed == release && choice.Request.Fixed == release);
    }

    /// <summary>GOWORK is ignored: the build uses the commit's own workspace, or none.</summary>
    private GoCall CallIn(Project project) => modules.CallIn(project.Start, GoArguments.OfReleaseBuild);

    private Resolution Resolve(Choice choice, Access access) =>
        resolver.Decide(choice, Purpose.Exact, access).RequireWinner();

    private void RequireNoOverride(GoCall call, Resolution committed)
    {
        var winner = selector.Select(call);
        var outranksFiles = winner.Reason.Step < SelectionStep.PinFile;
        if (!outranksFiles || Resolve(winner, Access.Query).Name == committed.Name)
            return;
        throw new GoShimException(
            $"{winner.Reason} asks for {winner.Request}, "
                + $"but a release is built with what its commit selects, {committed.Name}",
            "unset it"
        );
    }
}
