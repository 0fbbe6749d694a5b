using GoShim.Core.Configuration;
using GoShim.Core.Installing;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>How one candidate fared. Both are null for an installed toolchain that was not found.</summary>
internal readonly record struct TrialResult(Resolution? Winner, Attempt? Lost)
{
    public static implicit operator TrialResult(Resolution winner) => new(winner, Lost: null);

    public static implicit operator TrialResult(Attempt lost) => new(Winner: null, lost);
}

/// <summary>
/// Tries one candidate: finds the release that it means, checks that release, and installs it if that is allowed.
/// This is the one place where a failure to get a toolchain is caught, and becomes a value.
/// </summary>
public sealed class CandidateTrial(
    Locator locator,
    ToolchainStore store,
    ReceiptCheck receipts,
    ProjectToolchains projects,
    AgeLimit ageLimit,
    OutageMemory outages,
    Settings settings,
    TrackedEnvironment environment,
    Lazy<Catalog> catalog,
    Lazy<Installer> installer,
    Advisor advisor,
    IReporter reporter
)
{
    /// <summary>With `offline` on, asking the sources uses no network, so even `list` may do it.</summary>
    private bool IsOffline => settings.IsOn(Setting.Offline);

    internal TrialResult Try(Candidate candidate, RemainingPlan remaining, Access access)
    {
        Resolution? resolution = null;
        try
        {
            var identified = Identify(candidate, remaining, access);
            resolution = identified.Winner;
            if (resolution is null)
                return identified;
            var obtained = Obtain(resolution, remaining, access);
            return obtained.Lost is { } lost ? lost with { Found = resolution.Name } : obtained;
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            var failure = GoShimException.From(error);
            return new Attempt(candidate, LossFor(failure, resolution), failure) { Found = resolution?.Name };
        }
    }

    /// <param name="resolution">Null if the failure came before the release was known.</param>
    private static Losses LossFor(GoShimException failure, Resolution? resolution) =>
        (resolution, failure) switch
        {
            (null, SourceException { Kind: SourceFailure.Unreachable }) => Losses.SourcesUnreachable,
            (null, _) => Losses.NoSuchRelease,
            ({ Toolchain: not null }, _) => Losses.Damaged,
            (_, SourceException { IsHashMismatch: true }) => Losses.HashMismatch,
            _ => Losses.InstallFailed,
        };

    /// <summary>Finds which release or toolchain a candidate means.</summary>
    private TrialResult Identify(Candidate candidate, RemainingPlan remaining, Access access) =>
        candidate switch
        {
            RefusedCandidate refused => new Attempt(refused, Losses.Refused, refused.Error),
            LockedCandidate locked => ResolutionOf(locked, locked.Release),
            RequestCandidate requested => IdentifyRequest(requested, remaining, access),
            InstalledCandidate installed when installed.Find() is { } toolchain => Resolution.Of(installed, toolchain),
            _ => default(TrialResult),
        };

    private TrialResult IdentifyRequest(RequestCandidate candidate, RemainingPlan remaining, Access access)
    {
        var request = candidate.Request;
        if (!candidate.MovesChannel && locator.Find(request) is { } toolchain)
            return Resolution.Of(candidate, toolchain);
        if (request.IsForeign)
            return new Attempt(
                candidate,
                Losses.NotOnThisMachine,
                locator.NotFound(request, $"{candidate.Choice.Reason}")
            );
        if (request.Fixed is { } release)
            return ResolutionOf(candidate, release);
        if (access == Access.Local && !(IsOffline && remaining.ContinuesAfter(Losses.SourcesUnreachable)))
            return new Attempt(candidate, Losses.NeedsNetwork);

        var newest = Newest(candidate, remaining);
        // The next launch need not ask. A channel that already has a working toolchain is left alone here.
        if (!candidate.MovesChannel)
            locator.TryRemember(request, newest);
        return ResolutionOf(candidate, newest);
    }

    private GoRelease Newest(RequestCandidate candidate, RemainingPlan remaining)
    {
        try
        {
            return outages.Guard(candidate, remaining, Losses.SourcesUnreachable, () =>
                catalog.Value.Newest(candidate.Request, $"{candidate.Choice.Reason}")
            );
        }
        catch (SourceException failure)
            when (failure.Kind != SourceFailure.Rejected && candidate.IfUnlisted is not null)
        {
            return candidate.IfUnlisted;
        }
    }

    private Resolution ResolutionOf(Candidate candidate, GoRelease release) =>
        new(candidate, release, store.Find(release));

    private TrialResult Obtain(Resolution resolution, RemainingPlan remaining, Access access)
    {
        var candidate = resolution.Candidate;
        if (!candidate.Accepts.Contains(resolution.Version))
            return new Attempt(candidate, Losses.WrongVersion);
        if (ageLimit.Violation(resolution.Version, candidate.Choice, resolution.Lock?.Path) is { } tooOld)
            return new Attempt(candidate, Losses.Refused, tooOld);
        if (resolution.Toolchain is not null)
            return Checked(resolution, access);

        environment.DisableLaunchCache();
        if (!settings.IsOn(Setting.AutoInstall))
        {
            // With nothing to follow it, this is still the toolchain to name, and the one for `goshim install` to get.
            var isFinalAnswer =
                access is Access.Local or Access.Query && !remaining.ContinuesAfter(Losses.AutoInstallOff);
            return isFinalAnswer
                ? resolution
                : new Attempt(candidate, Losses.AutoInstallOff, AutoInstallIsOff(resolution));
        }
        if (access == Access.Install)
        {
            var installed = resolution with { Toolchain = Install(resolution, remaining) };
            return Checked(installed, access);
        }

        // Whether it can be downloaded matters only if another toolchain would run otherwise.
        var mayAskSources = access == Access.Query || IsOffline;
        if (access == Access.Check || (mayAskSources && remaining.ContinuesAfter(Losses.InstallFailed)))
            outages.Guard(candidate, remaining, Losses.InstallFailed, () =>
                installer.Value.FindDownload(DownloadRequestFor(resolution))
            );
        return resolution;
    }

    private Toolchain Install(Resolution resolution, RemainingPlan remaining)
    {
        var result = outages.Guard(resolution.Candidate, remaining, Losses.InstallFailed, () =>
            installer.Value.InstallOnFirstUse(DownloadRequestFor(resolution))
        );
        // Nobody chose the release of a go line, so the user may not know that there is a newer one.
        if (result.IsNew && resolution is { Choice: GoLineChoice, Lock: null } && advisor.On(resolution) is { } advice)
            reporter.Notice($"{advice}");
        return result.Toolchain;
    }

    private static DownloadRequest DownloadRequestFor(Resolution resolution) =>
        DownloadRequest.Here(resolution.Release!, resolution.Lock, resolution.AskedBy);

    /// <summary>The last checks, of a toolchain that is on this machine.</summary>
    private TrialResult Checked(Resolution resolution, Access access)
    {
        var toolchain = resolution.Toolchain!;
        if (toolchain.Release is not { } release)
        {
            if (environment.Exists(toolchain.Go))
                return resolution;
            var problem = $"{toolchain.Go} is gone, so the link {toolchain.Name} is broken";
            return new Attempt(resolution.Candidate, Losses.Damaged, ToolchainLinks.Broken(problem, toolchain.Name));
        }
        if (GoShimException.Catching(() => Distrust(resolution, release, access), error => error) is { } distrust)
            return new Attempt(resolution.Candidate, Losses.Damaged, distrust);
        if (access != Access.Install)
            return resolution;

        store.RecordUse(release);
        // A moved `stable` is found again among the installed releases, so the user's default need not move with it.
        if (
            resolution.Candidate is RequestCandidate { MovesChannel: true, Request: ChannelRequest { Old: true } } moved
        )
            locator.TryRemember(moved.Request, release);
        return resolution;
    }

    /// <returns>Null if the project may run the installed release, as far as this access can tell.</returns>
    private GoShimException? Distrust(Resolution resolution, GoRelease release, Access access)
    {
        var effort = access switch
        {
            Access.Local => Effort.Compare,
            Access.Install when settings.IsOn(Setting.AutoInstall) => Effort.Download,
            _ => Effort.Ask,
        };
        if (resolution.Lock?.HashesHere is not { } locked)
        {
            receipts.RequireTrusted(release, () => OwnLockOf(resolution.Choice), effort);
            return null;
        }
        if (receipts.AgreesWithLock(release, locked, effort) || access != Access.Install)
            return null;
        return new(
            $"the installed {release} came as a module, so {locked.Place} can check it only with a download, "
                + $"and {settings.Describe(Setting.AutoInstall)} is off",
            "run `goshim install`"
        );
    }

    /// <summary>For a choice that no project's file made, such as `go +1.27.5`, that of the working folder.</summary>
    private LockFile? OwnLockOf(Choice choice) =>
        GoShimException.IgnoringErrors(() => projects.Of(choice) ?? projects.In(folder: null))?.Lock.File;

    private GoShimException AutoInstallIsOff(Resolution resolution)
    {
        var choice = resolution.Choice;
        var command = resolution.Lock is null ? $"goshim install {choice.Request}" : "goshim install";
        return new(
            $"{resolution.Release} is not installed (asked for by {choice.Reason}), "
                + $"and {settings.Describe(Setting.AutoInstall)} is off",
            $"run `{command}`"
        );
    }
}
