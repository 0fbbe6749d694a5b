using GoShim.Core;
using GoShim.Core.Calls;
using GoShim.Core.Formats;
using GoShim.Core.Launching;
using GoShim.Core.Network;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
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
    ToolchainStore store,
    IReporter reporter
)
{
    private readonly HashSet<GoRelease> unchanged = [];

    internal Launch ForBuild(Project project)
    {
        var call = CallIn(project);
        var committed = selector.SelectByFiles(call);
        RequireConsistent(projects.Of(committed));
        var resolution = InstallNewest(committed ?? selector.Select(call));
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

    /// <summary>
    /// A `before` task runs with the release's Go, unless another file of the commit decides in its folder.
    /// </summary>
    internal Launch ForTask(string folder, Project project, Launch release)
    {
        var call = modules.CallIn(folder, GoArguments.OfReleaseBuild);
        var own = selector.SelectByFiles(call);
        if (own is null || own.Reason.File == selector.SelectByFiles(CallIn(project))?.Reason.File)
            return release;
        var launch = planner.LaunchOf(call, Resolve(own, Access.Install));
        RequireUnchanged(launch.Toolchain);
        return launch;
    }

    /// <summary>
    /// The manifest names the toolchain by its receipt's hash, so its files must still be the receipt's.
    /// </summary>
    internal void RequireUnchanged(Toolchain toolchain)
    {
        if (toolchain.Release is not { } release || unchanged.Contains(release))
            return;
        if (TreeCheck.Differences(store, release) is not [var first, .. var others])
        {
            unchanged.Add(release);
            return;
        }
        var more = others.Count == 0 ? "" : $", and {others.Count} more";
        throw new GoShimException(
            $"{release} is not as it was installed ({first}{more}), so it builds no release",
            $"run `goshim verify --repair {release.Request}`"
        );
    }

    private static void RequireConsistent(ProjectToolchain? committed)
    {
        if (committed?.CancelledBump is { } cancelled)
            throw cancelled;
        if (committed?.Lock is { File: not null, Stale: { } problem } stale)
            throw new GoShimException(
                $"the lock is stale: {problem}",
                stale.Remedy ?? "run `goshim lock`, and commit the result"
            );
    }

    /// <summary>Where the commit names a series, its newest published patch, whichever one is installed.</summary>
    private Resolution InstallNewest(Choice choice)
    {
        var planned = Resolve(choice, Access.Query);
        // The plan has given its notices, and has passed over the candidates before this one.
        var winner = planned.Candidate with
        {
            OnlyAfter = Losses.WrongVersion,
            Role = CandidateRole.Primary,
            Warnings = [],
        };
        if (winner is RequestCandidate { Request.Fixed: null } ofSeries && planned.Release is { } known)
            winner = ofSeries with { Request = NewestOr(known, ofSeries.Request).Request };
        return resolver.Install(winner);
    }

    private GoRelease NewestOr(GoRelease known, Request request)
    {
        try
        {
            var newest = catalog.Newest(request);
            return newest.IsNewerThan(known) ? newest : known;
        }
        catch (SourceException failure) when (failure.Kind != SourceFailure.Rejected)
        {
            reporter.Warn(
                $"building with {known}, because no source says whether there is a newer {request}: {failure.Cause}"
            );
            return known;
        }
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
