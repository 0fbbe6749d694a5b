using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

/// <summary>Describes a project that `upgrade` left on an old toolchain, and why.</summary>
/// <param name="Place">Where the request for that toolchain comes from.</param>
public sealed record LeftBehind(string Place, string Why, Advice Advice);

/// <summary>
/// The part of `goshim upgrade` that is about one project: its pin, its `toolchain` line and its lock.
/// </summary>
public sealed class ProjectUpgrader(
    Catalog catalog,
    ModuleFinder modules,
    Selector selector,
    ToolchainResolver resolver,
    RequestInstaller installer,
    Advisor advisor,
    AgeLimit ageLimit,
    PinEditor pins,
    ToolchainLockBuilder locks,
    ProjectEditor files,
    TrackedEnvironment environment,
    UpgradeWarnings warnings
)
{
    /// <summary>
    /// The downloads that have failed, so that many projects on one release do not each try it again.
    /// </summary>
    private readonly Dictionary<(GoRelease, KnownHashes?), SourceException> failedInstalls = [];

    /// <returns>
    /// Null if there is no newer release. The private upgrade methods below use null in the same way.
    /// </returns>
    internal Upgrade? Move(ProjectView project, bool raisePin, bool dryRun)
    {
        if (DeciderIn(project) is not FileChoice choice)
            return null;
        var file = choice.Reason.File!;
        var upgrade = dryRun
            ? Move(choice, raisePin, edit: null)
            : files.Edit(Path.GetDirectoryName(file)!, edit => Move(DeciderIn(project), raisePin, edit));
        if (upgrade?.Edit is null)
            return upgrade;
        warnings.OfOverriddenFiles(project, choice.Reason, GoRelease.FromName(upgrade.To)!);
        if (choice is GoLineChoice && upgrade.Lock is null)
            warnings.OfNewToolchainLine(file);
        return upgrade;
    }

    /// <summary>Why an upgrade does not move this choice to a newer release.</summary>
    internal static string WhyStays(Choice choice) =>
        choice switch
        {
            GoLineChoice => $"its `go` line selects {choice.Request}",
            ToolchainLineChoice => "its `toolchain` line names that release",
            _ => $"it {(choice.Reason.IsPin ? "pins" : "asks for")} {choice.Request}",
        };

    /// <param name="moves">The upgrades that were made, or that a dry run would make.</param>
    internal LeftBehind? LeftBehind(List<Upgrade> moves)
    {
        var decision = resolver.Decide(selector.SelectIn(), Purpose.Exact, Access.Local);
        var resolution = resolver.DespiteOldest(decision, Access.Local).WinnerIfKnown();
        if (resolution is null || advisor.On(resolution) is not { } advice)
            return null;
        var choice = resolution.Choice;
        var isMoved = moves.Exists(move =>
            move.From == resolution.Name && (choice.Request.Fixed is null || move.What == choice.Reason.File)
        );
        if (isMoved && (!advice.IsUnsupported || choice.Request is ChannelRequest))
            return null;
        return new($"{choice.Reason}", WhyStays(choice), advice);
    }

    /// <summary>Why the `oldest` setting keeps the working folder's Go from running; null if it does not.</summary>
    internal BelowOldestException? RefusalHere() =>
        resolver.Decide(selector.SelectIn(), Purpose.Exact, Access.Local).Error as BelowOldestException;

    internal void Install(GoRelease release, LockFile? lockFile, Reason askedBy)
    {
        var download = (release, lockFile?.HashesHere);
        if (failedInstalls.GetValueOrDefault(download) is { } earlier)
            throw earlier;
        try
        {
            installer.Install(release, lockFile, askedBy);
        }
        catch (SourceException failure)
        {
            failedInstalls[download] = failure;
            throw;
        }
    }

    /// <summary>A go line that is only a minimum may leave the choice to a pin above the project.</summary>
    private Choice? DeciderIn(ProjectView project)
    {
        var choice = selector.SelectByFiles(modules.CallIn(project.Folder, project.Arguments));
        if (choice is not GoLineChoice { IsOnlyMinimum: true })
            return choice;
        return resolver.Decide(choice, Purpose.Exact, Access.Local).Winner?.Choice as PinFileChoice ?? choice;
    }

    /// <param name="edit">Null for a dry run.</param>
    private Upgrade? Move(Choice? decider, bool raisePin, ProjectEdit? edit)
    {
        if (LockChecks.Lockable(decider) is not { } choice)
            return null;
        var existing = LockFile.Read(LockChecks.PathFor(choice), environment);
        var status = LockStatus.Of(existing, choice);
        // A go.mod may be locked to a later Go than it names. Then the lock decides, and it is the lock that moves.
        var isLockAhead = choice is ModuleChoice && status.Stale is null && !choice.Request.Allows(existing!.Release!);
        if (raisePin && choice.CanBeRaised && !isLockAhead)
            return Raise(choice, existing, edit);
        if (existing?.Release is null)
            return null;
        if (status.Stale is { } stale)
            throw new GoShimException(stale, "run `goshim lock` first");
        return MoveLock(choice, existing, edit);
    }

    private Upgrade? Raise(FileChoice exact, LockFile? existing, ProjectEdit? edit)
    {
        var file = exact.Reason.File!;
        var anyAge = exact with { OldestRule = OldestRule.Waived };
        var from = exact.Request.Fixed ?? resolver.Decide(anyAge, Purpose.Exact, Access.Query).RequireWinner().Release!;
        var to = catalog.Newest(from.SeriesRequest, $"{exact.Reason}");
        var floor = ageLimit.FloorAbove(to.Version, exact);
        if (floor is not null && floor.Series == to.Version.Series)
            throw new GoShimException(
                $"the `oldest` setting demands {floor.Name} for {exact.Reason}, "
                    + $"but the newest that a source has is {to}",
                $"add {floor.Name} to your mirror or proxy, or lower `oldest`"
            );
        if (floor is not null || !to.IsNewerThan(from))
            return null;
        var upgrade = new Upgrade(file, from, to) { Edit = pins.Preview(file, to.Request), Lock = existing?.Path };
        // The files are written when the edit ends, so they never name a toolchain that failed to install.
        if (edit is not null)
            Install(to, pins.Pin(file, to.Request), exact.Reason);
        return upgrade;
    }

    private Upgrade? MoveLock(FileChoice choice, LockFile existing, ProjectEdit? edit)
    {
        var from = existing.Release!;
        var to = locks.Choose(choice, existing, move: true);
        if (!to.IsNewerThan(from))
            return null;
        if (edit is not null)
        {
            var moved = locks.Make(choice, to, existing);
            Install(to, moved, choice.Reason);
            edit.Save(moved);
        }
        return new(existing.Path, from, to) { Lock = existing.Path };
    }
}
