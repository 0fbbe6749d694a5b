using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>What a resolution is to do without.</summary>
[Flags]
public enum Without
{
    Nothing = 0,

    /// <summary>For work that must have the very release which a go line asks for.</summary>
    StandIn = 1,

    /// <summary>For making the lock.</summary>
    Lock = 2,
    Network = 4,
}

/// <summary>
/// Turns a choice into one exact release: by the lock file, else by what is installed, else by the network. It installs
/// nothing.
/// </summary>
public sealed class Resolver(
    Locator locator,
    ToolchainStore store,
    LockChecks locks,
    AgeLimit ageLimit,
    StandIns standIns,
    OutageMemory outages,
    Settings settings,
    Lazy<Supply> supply
)
{
    private sealed class OnlyNetworkCanTellException : Exception;

    public Resolution Resolve(Choice choice, Without without = Without.Nothing) => Resolve(choice, without, null);

    /// <returns>Null if only the network can tell.</returns>
    public Resolution? ResolveOffline(Choice choice)
    {
        try
        {
            return Settle(choice, Without.Network, minimum: null);
        }
        catch (OnlyNetworkCanTellException)
        {
            return null;
        }
    }

    /// <summary>Checks that a request means something, before it is written down as a pin or as the default.</summary>
    /// <returns>The version that it means on this machine; null for a foreign Go that does not say.</returns>
    public GoVersion? RequireExists(Request request)
    {
        if (request.IsForeign)
            return Resolve(new(request, Reason.CommandLine)).Version;
        return locator.Find(request)?.Version ?? supply.Value.Catalog.RequireExists(request).Version;
    }

    /// <summary>For a call that does not depend on the go.mod whose request cannot be met: any Go at hand.</summary>
    internal Resolution InPlaceOfModule(Choice fallback) =>
        (standIns.ForMending(fallback) ?? Resolve(fallback)) with
        {
            IsInPlaceOfModule = true,
        };

    /// <param name="minimum">The least that may stand in, when the choice is the default and is for a go line.</param>
    private Resolution Resolve(Choice choice, Without without, GoVersion? minimum)
    {
        try
        {
            return Settle(choice, without, minimum);
        }
        catch (GoShimException error) when (choice is not RemotePackageChoice)
        {
            UnmetModule.MarkIfFrom(choice, error);
            throw;
        }
    }

    private Resolution Settle(Choice choice, Without without, GoVersion? minimum)
    {
        // A mistake in config.toml stops every launch alike, whichever settings this one goes on to use.
        settings.RequireReadable();
        if (choice is DependencyChoice dependency)
            return ForDependency(dependency, without);
        if (choice is RemotePackageChoice remote)
            return NewerOf(remote.OfFolder, remote.Default);
        return ByLock(choice, without) ?? ByDefault(choice, without) ?? ByOwnRequest(choice, without, minimum);
    }

    private Resolution? ByLock(Choice choice, Without without)
    {
        if (without.HasFlag(Without.Lock) || LockChecks.Lockable(choice) is not { } lockable)
            return null;
        return locks.Settling(lockable) is { Release: { } release } file
            ? On(release, choice) with
            {
                Lock = file,
            }
            : null;
    }

    /// <summary>The default, for a go line that is only a minimum.</summary>
    private Resolution? ByDefault(Choice choice, Without without)
    {
        if (choice is not GoLineChoice { Reading.IsOnlyMinimum: true } line)
            return null;
        if (IsKnownTooOld(line.Default.Value.Request, line.Minimum))
            return null;
        return TryResolve(line.Default.Value, without & Without.Network, line.Minimum)?.InPlaceOf(line);
    }

    private Resolution ByOwnRequest(Choice choice, Without without, GoVersion? minimum)
    {
        var request = ageLimit.Narrow(choice);
        if (locator.Find(request) is { } toolchain)
            return ageLimit.Admit(Resolution.Of(choice, toolchain));
        if (request.IsForeign)
            throw Missing(request, choice.Reason);
        if (request.Fixed is { } release)
            return On(release, choice);
        if (without.HasFlag(Without.Network))
            throw new OnlyNetworkCanTellException();

        var standIn = new StandInTerms(choice, minimum, IsForGoLineToo: !without.HasFlag(Without.StandIn));
        try
        {
            var newest = outages.Guard(standIn with { Minimum = null }, () => Newest(request, choice.Reason));
            locator.TryRemember(request, newest); // So that the next launch need not ask.
            return On(newest, choice);
        }
        catch (GoShimException failure)
        {
            if (standIns.ForUnresolved(standIn, failure) is { } resolution)
                return resolution;
            throw;
        }
    }

    private Release Newest(Request request, Reason reason) => supply.Value.Catalog.Newest(request, $"{reason}");

    private Resolution On(Release release, Choice choice) => ageLimit.Admit(new(choice, release, store.Find(release)));

    /// <returns>Null if it cannot be settled, and nothing may stand in.</returns>
    private Resolution? TryResolve(Choice choice, Without without, GoVersion? minimum)
    {
        try
        {
            return Resolve(choice, without, minimum);
        }
        catch (SourceException failure) when (failure.Kind != SourceFailure.Rejected)
        {
            return null;
        }
    }

    private bool IsKnownTooOld(Request request, GoVersion goLine)
    {
        if (request is ChannelRequest)
            return locator.LastResolved(request) is { } last && last.Version < goLine;
        return request.Floor is { } floor && floor.Series.Floor < goLine.Series.Floor;
    }

    private Resolution NewerOf(Choice choice, Choice fallback)
    {
        // A Go that the user built or chose themselves may not say how new it is.
        if (choice.Request.IsForeign && Resolve(choice) is { Version: null } foreign)
            return foreign;
        if (DefaultOrNone(fallback) is not { Version: { } version } resolvedDefault)
            return Resolve(choice);

        // A series that is older as a whole need not be resolved, let alone installed.
        if (choice.Request.Floor is { } floor && floor < version.Series.Floor)
            return resolvedDefault;
        var selected = Resolve(choice);
        return selected.Version is { } own && own < version ? resolvedDefault : selected;
    }

    /// <summary>
    /// What the default last resolved to will do, installed or not: asking again would put the network in a warm
    /// launch.
    /// </summary>
    private Resolution? DefaultOrNone(Choice fallback)
    {
        if (locator.Find(fallback.Request) is { } installed)
            return Resolution.Of(fallback, installed);
        if (fallback.Request.IsForeign)
            return null;
        if (locator.LastResolved(fallback.Request) is { } known)
            return new(fallback, known, Toolchain: null);
        return TryResolve(fallback, Without.Nothing, minimum: null);
    }

    private Resolution ForDependency(DependencyChoice choice, Without without)
    {
        var resolution = InstalledFor(choice) ?? Settle(choice.Default, without & Without.Network, minimum: null);
        ageLimit.Require(resolution.Version, choice);
        return resolution;
    }

    /// <summary>
    /// Anything installed that is new enough, or else the best there is: reading a dependency is no reason to download.
    /// </summary>
    private Resolution? InstalledFor(DependencyChoice choice)
    {
        var preferred = locator.Find(choice.Default.Request);
        if (preferred is not null && !preferred.IsOlderThan(choice.Line?.Minimum))
            return Resolution.Of(choice.Default, preferred);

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
