using GoShim.Core;
using GoShim.Core.Launching;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>
/// The commit chooses the toolchain. A variable, or a manifest, that would choose otherwise is refused.
/// </summary>
public sealed class ReleaseToolchains(
    Selector selector,
    Resolver resolver,
    LaunchPlanner planner,
    Catalog catalog,
    IReporter reporter
)
{
    internal Launch ForBuild(Project project)
    {
        var launch = Prepare(project, Committed(project));
        if (launch.Toolchain.Version is { } version && catalog.SupportIfAtHand()?.Covers(version) == false)
            reporter.Warn(
                $"Go {version.Series} no longer gets security fixes, and this release will carry its standard library",
                "`goshim pin stable` moves on, and `goshim audit` shows what is known"
            );
        return launch;
    }

    /// <param name="original">What the first build used.</param>
    internal Launch ForRebuild(Project project, Request original)
    {
        var committed = Committed(project);
        if (FixedRelease(committed) is not { } release)
            return planner.PlanIn(project.Start, GoArguments.ByFilesAlone.Asking(original));
        if (release.Request != original)
            throw new GoShimException(
                $"the release was built with {original}, but its commit selects {release}",
                "do not use it until you know why"
            );
        return Prepare(project, committed);
    }

    /// <returns>Null if another machine, or another day, could resolve it otherwise.</returns>
    private static Release? FixedRelease(Resolution? committed)
    {
        if (committed?.Release is not { } release)
            return null;
        var isNamedExactly =
            committed.Choice is FileChoice choice && choice.Written.Fixed == release && choice.Request.Fixed == release;
        return committed.Lock is not null || isNamedExactly ? release : null;
    }

    private Resolution? Committed(Project project) =>
        selector.SelectByFiles(project.Start) is { } choice ? resolver.Resolve(choice, Without.StandIn) : null;

    private Launch Prepare(Project project, Resolution? committed)
    {
        if (committed is not null)
            RequireNoOverride(project, committed);
        var launch = planner.PlanIn(project.Start, GoArguments.ByFilesAlone);
        if (FixedRelease(committed) is not { } release)
        {
            reporter.Warn(
                $"the commit does not fix the toolchain, so another machine may not choose {launch.Toolchain.Name}",
                $"run `goshim lock`, or pin an exact release in {ProjectFile.Name}"
            );
        }
        else if (launch.Toolchain.Release != release)
        {
            throw new GoShimException(
                $"a release is built with what its commit selects, {release}, "
                    + $"and {launch.Toolchain.Name} cannot stand in",
                $"run `goshim install {release.Request}` where it can be had"
            );
        }
        return launch;
    }

    private void RequireNoOverride(Project project, Resolution committed)
    {
        var winner = selector.SelectIn(project.Start);
        var outranksFiles = winner.Reason.Step < SelectionStep.PinFile;
        if (!outranksFiles || resolver.Resolve(winner).Name == committed.Name)
            return;
        throw new GoShimException(
            $"{winner.Reason} asks for {winner.Request}, "
                + $"but a release is built with what its commit selects, {committed.Name}",
            "unset it"
        );
    }
}
