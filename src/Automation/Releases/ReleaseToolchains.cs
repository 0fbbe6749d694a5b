using GoShim.Core;
using GoShim.Core.Calls;
using GoShim.Core.Formats;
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
    ProjectToolchains projects,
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
        if (projects.Of(committed)?.CancelledBump is { } cancelled)
            throw cancelled;
        var resolution = Resolve(committed ?? selector.Select(call), Access.Install);
        if (committed is not null)
            RequireNoOverride(call, resolution);
        if (!IsFixedByCommit(resolution))
            reporter.Warn(
                $"the commit does not select an exact Go release, so another machine may not choose {resolution.Name}",
                $"run `goshim lock`, or pin an exact release in {ProjectFile.Name}"
            );
        var support = resolution.Version is null ? null : catalog.SupportIfQuicklyKnown();
        if (resolution.Version is { } version && support?.Covers(version) == false)
            reporter.Warn(
                $"Go {version.Series} no longer gets security fixes, and this release will carry its standard library",
                $"to update, run `{Advisor.PinNewer(resolution.Choice, support.OldestSupported!.Floor)}`; "
                    + "`goshim audit` lists its known vulnerabilities"
            );
        return planner.LaunchOf(call, resolution);
    }

    /// <param name="original">The Go of the original build, which runs again if the commit allows it.</param>
    internal Launch ForRebuild(Project project, Request original)
    {
        var call = CallIn(project);
        var choice = new Choice(original, Reason.CommandLine);
        var committed = projects.Of(selector.SelectByFiles(call));
        if (committed?.ReadableLock() is { Release: { } locked } lockFile && locked == original.Fixed)
            return planner.LaunchOf(call, resolver.Install(new LockedCandidate(choice, lockFile, locked)));
        if (committed is not null && !Allows(committed, original))
            throw new GoShimException(
                $"the release was built with {original}, "
                    + $"but its commit selects {committed.Lock.Release?.Request ?? committed.Deciding.Written}",
                "do not use it until you know why"
            );
        return planner.LaunchOf(call, Resolve(choice, Access.Install));
    }

    /// <summary>A Go that is not a release, such as a linked one, cannot be judged.</summary>
    private static bool Allows(ProjectToolchain committed, Request original) =>
        committed.Lock.Release is null && (original.Fixed is not { } release || committed.Allowed.Contains(release));

    /// <summary>False if another machine, or a later build, could resolve to a different toolchain.</summary>
    private static bool IsFixedByCommit(Resolution resolution)
    {
        var namesRelease =
            resolution.Choice is { Declaration.Kind: not DeclarationKind.GoLine, Request.Fixed: not null };
        return resolution.Candidate.OnBehalfOf is null && (namesRelease || resolution.Lock is not null);
    }

    /// <summary>GOWORK is ignored: the build uses the commit's own workspace, or none.</summary>
    private GoCall CallIn(Project project) => modules.CallIn(project.Start, GoArguments.OfReleaseBuild);

    private Resolution Resolve(Choice choice, Access access) => resolver.DecideExactly(choice, access).RequireWinner();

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
