using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

// The plans for `go install pkg@version` and `go run pkg@version`, which build no part of the project.
public sealed partial class ToolchainPlan
{
    private IEnumerable<Candidate> ForRemotePackage(RemotePackageChoice remote)
    {
        var ofFolder = remote.OfFolder;
        if (ofFolder.Request is ChannelRequest && VersionIfKnown(ofFolder) is null)
        {
            // No version is accepted here. Trying the candidate records what the channel means, for the next step.
            yield return Requested(ofFolder, ofFolder.Request) with
            {
                Accepts = VersionRange.None,
            };
        }
        var plan = PinHoldsFor(remote) ? PinnedForPackage(remote) : NewerOfFolderAndDefault(ofFolder, remote.Default);
        foreach (var candidate in plan)
            yield return candidate;
    }

    /// <summary>
    /// An old generator may not compile on a new Go, and that is often why a project is pinned. A Go before 1.21 is
    /// left out, because it cannot tell when a package needs a newer one.
    /// </summary>
    private bool PinHoldsFor(RemotePackageChoice remote)
    {
        var isPinned = remote.OfFolder.Reason.IsPin || LockedVersionOf(remote.OfFolder) is not null;
        if (!remote.IsAtFixedVersion || !isPinned || VersionIfKnown(remote.OfFolder) is not { CanSwitch: true } pinned)
            return false;
        return remote.GoLineOfPackage is not { } needed || needed <= pinned;
    }

    private IEnumerable<Candidate> PinnedForPackage(RemotePackageChoice remote)
    {
        var plan = Candidates(remote.OfFolder);
        if (remote.GoLineOfPackage is not null)
            return plan;
        const string Why = "the default runs instead if the package turns out to need a newer Go";
        var ifTooOld = NewerOfFolderAndDefault(remote.OfFolder, remote.Default);
        return plan.Select(candidate => candidate with { IfTooOld = ifTooOld, Why = candidate.Why ?? Why });
    }

    private IEnumerable<Candidate> NewerOfFolderAndDefault(Choice ofFolder, Choice byDefault)
    {
        var afterDefault = Losses.WrongVersion;
        if (VersionIfKnown(ofFolder) is { } own)
        {
            var newer = new VersionRange(Above: own);
            yield return DefaultWithin(byDefault, newer, new NewerGoRequirement("pkg@version").Explain());
            const Losses NotInstalled = Losses.InstallFailed | Losses.AutoInstallOff;
            var ofDefault = fallbacks
                .ForDefault(byDefault, VersionRange.Any, NotInstalled)
                .Concat(fallbacks.ForDefault(byDefault, newer, Losses.Unresolved));
            foreach (var fallback in ofDefault)
                yield return fallback;
            afterDefault |= Losses.Unresolved | Losses.NotOnThisMachine;
        }

        var ofFolderPlan = Candidates(ofFolder);
        foreach (var candidate in WithFirst(ofFolderPlan, first => first with { OnlyAfter = afterDefault }))
            yield return candidate;
    }

    /// <returns>Null unless the choice has a valid lock.</returns>
    private GoVersion? LockedVersionOf(Choice choice) => projects.Of(choice)?.Lock.Release?.Version;

    /// <summary>
    /// The version that a choice gets or, for a series that is not installed, the most that it could be.
    /// </summary>
    /// <returns>
    /// Null for a channel that has never been resolved, and for a user's own Go that states no version.
    /// </returns>
    private GoVersion? VersionIfKnown(Choice choice)
    {
        if (LockedVersionOf(choice) is { } locked)
            return locked;
        var request = choice.Request;
        if (request.IsForeign)
            return locator.Find(request)?.Version;
        return locator.Find(request)?.Version ?? locator.LastResolved(request)?.Version ?? request.Ceiling;
    }
}
