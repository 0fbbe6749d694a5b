using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>Settles a choice with what is on this machine: by the lock file, else by what is installed.</summary>
public sealed class LocalResolver(
    Locator locator,
    ToolchainStore store,
    LockChecks locks,
    AgeLimit ageLimit,
    Settings settings
)
{
    /// <returns>Null if only the network can tell.</returns>
    public Resolution? Resolve(Choice choice)
    {
        // A mistake in config.toml stops every launch alike, whichever settings this one goes on to use.
        settings.RequireReadable();
        if (choice.InDependency)
            return ForDependency(choice);
        if (locks.Settling(choice) is { Release: { } locked } file)
            return Settle(choice, locked) with { Lock = file };
        if (PreferredWorthTrying(choice) is not { } preferred)
            return ByOwnRequest(choice);
        if (Resolve(preferred) is not { } resolved)
            return null;
        return resolved.InPlaceOf(choice) ?? ByOwnRequest(choice);
    }

    /// <summary>
    /// The default that the choice would rather have, unless that is known to be too old for the go line.
    /// </summary>
    internal Choice? PreferredWorthTrying(Choice choice) =>
        choice.Preferred is { } preferred && !IsKnownTooOld(preferred.Request, choice.Needs!) ? preferred : null;

    /// <returns>Null if only the network can tell.</returns>
    internal Resolution? ByOwnRequest(Choice choice)
    {
        var request = ageLimit.Narrow(choice);
        if (locator.Find(request) is { } toolchain)
            return ageLimit.Admit(Resolution.Of(choice, toolchain));
        if (request.IsForeign)
            throw Missing(request, choice.Reason);
        return request.Fixed is { } release ? Settle(choice, release) : null;
    }

    /// <summary>
    /// Takes a source's word for what a request means, and notes it so that the next launch need not ask.
    /// </summary>
    internal Resolution Adopt(Choice choice, Request request, Release release)
    {
        locator.TryRemember(request, release);
        return Settle(choice, release);
    }

    private Resolution Settle(Choice choice, Release release) =>
        ageLimit.Admit(new(choice, release, store.Find(release)));

    private bool IsKnownTooOld(Request request, GoVersion goLine)
    {
        if (request is ChannelRequest)
            return locator.LastResolved(request) is { } last && last.Version < goLine;
        return request.Floor is { } floor && floor.Series.Floor < goLine.Series.Floor;
    }

    private Resolution? ForDependency(Choice choice)
    {
        var resolution = InstalledForDependency(choice) ?? Resolve(choice.Preferred!);
        ageLimit.Require(resolution?.Version, choice);
        return resolution;
    }

    /// <summary>
    /// Anything installed that is new enough, or else the best there is: reading a dependency is no reason to download.
    /// </summary>
    private Resolution? InstalledForDependency(Choice choice)
    {
        var preferred = locator.Find(choice.Preferred!.Request);
        if (preferred is not null && !preferred.IsOlderThan(choice.Needs))
            return Resolution.Of(choice.Preferred, preferred);

        var best = locator.Find(choice.Request) ?? store.Installed().FirstOrDefault() ?? preferred;
        if (best is null)
            return null;
        return Resolution.Of(choice, best) with { Note = "nothing is downloaded for a dependency" };
    }

    private GoShimException Missing(Request request, Reason reason)
    {
        if (request is not LinkRequest link)
            return new(
                $"there is no other `go` on PATH for `system` (asked for by {reason})",
                "install one, or ask for a version such as stable"
            );
        if (link.Name == SourceBuild.Tip)
            return new(
                $"no toolchain is linked as \"tip\" (asked for by {reason})",
                "`goshim install tip` builds Go's main branch, or run `goshim link tip DIR`"
            );
        var linked = locator.Linked().Select(toolchain => toolchain.Name);
        return new(
            $"no toolchain is linked as {Wording.Quote(link.Name)} (asked for by {reason})",
            Wording.DidYouMean(link.Name, ["stable", "oldstable", "latest", "system", .. linked])
                ?? $"run `goshim link {link.Name} DIR`, or ask for a version such as 1.23"
        );
    }
}
