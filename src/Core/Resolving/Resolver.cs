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

    /// <summary>For a module whose default could not be had.</summary>
    Default = 8,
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

    public Resolution Resolve(Choice choice, Without without = Without.Nothing) =>
        Resolve(choice, without, Fallback.Usual with { ForGoLine = !without.HasFlag(Without.StandIn) });

    /// <returns>Null if only the network can tell.</returns>
    public Resolution? ResolveOffline(Choice choice, Without without = Without.Nothing)
    {
        try
        {
            return Settle(choice, without | Without.Network, Fallback.Usual);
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

    /// <summary>For a package or a tool: any installed Go that will do, else the newest of that series.</summary>
    public Resolution AtLeast(GoVersion least, Reason reason)
    {
        var choice = new Choice(SeriesRequest.Onwards(least), reason);
        var installed = store.InstalledFrom(least).FirstOrDefault(toolchain => !toolchain.Release!.IsMicrosoft);
        return installed is null ? Resolve(choice) : Resolution.Of(choice, installed);
    }

    /// <summary>For a call that does not depend on the go.mod whose request cannot be met: any Go at hand.</summary>
    internal Resolution InPlaceOfModule(Choice byDefault) =>
        (standIns.ForMending(byDefault) ?? Resolve(byDefault)) with
        {
            IsInPlaceOfModule = true,
        };

    private Resolution Resolve(Choice choice, Without without, Fallback fallback)
    {
        try
        {
            return Settle(choice, without, fallback);
        }
        catch (GoShimException error) when (choice is not RemotePackageChoice)
        {
            UnmetModule.MarkIfFrom(choice, error);
            throw;
        }
    }

    private Resolution Settle(Choice choice, Without without, Fallback fallback)
    {
        // A mistake in config.toml stops every launch alike, whichever settings this one goes on to use.
        settings.RequireReadable();
        if (choice is DependencyChoice dependency)
            return ForDependency(dependency, without);
        if (choice is RemotePackageChoice remote)
            return NewerOf(remote.OfFolder, remote.Default);
        if (ByLock(choice, without) is { } locked)
            return locked;
        if (choice is ModuleChoice module && !without.HasFlag(Without.Default))
            return ForModule(module, without, fallback);
        var own = ByOwnRequest(choice, without, fallback);
        return choice.Reason.IsPin ? AbleToRead(own, without) : own;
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

    /// <summary>The module's Go builds the module, and a newer default does what that Go cannot.</summary>
    private Resolution ForModule(ModuleChoice module, Without without, Fallback fallback)
    {
        var own = locator.Find(module.Request)?.Version ?? module.Request.Ceiling;
        var errand = Errand.For(module, own);
        if (errand is null)
            return ByOwnRequest(module, without, fallback);

        if (module.Minimum is not { } minimum || !IsKnownTooOld(module.Default.Value.Request, minimum))
        {
            var terms = Fallback.OnBehalfOf(module, errand.IsEssential);
            var byDefault = DefaultOrNone(module.Default.Value, without & Without.Network, terms);
            if (byDefault?.Version is { } version && errand.WhyFor(version) is { } why)
                return byDefault with { OnBehalfOf = module, Fallback = terms, Note = byDefault.Note ?? why };
            if (byDefault is null)
                return ByOwnRequest(module, without, fallback);
        }
        if (!errand.IsEssential)
            return ByOwnRequest(module, without, fallback);

        // The default will not do either, so it takes the first series that can do the call.
        var raised = module with { Request = SeriesRequest.Onwards(module.Minimum!) };
        try
        {
            var resolution = ByOwnRequest(raised, without, fallback);
            return resolution with { Note = resolution.Note ?? errand.Why };
        }
        catch (GoShimException failure)
        {
            failure.Hint = failure.Hint is null ? errand.Why : $"{errand.Why}; {failure.Hint}";
            throw;
        }
    }

    /// <summary>A pin of a series moves to a patch that can read the module, where the series has one.</summary>
    private Resolution AbleToRead(Resolution pinned, Without without)
    {
        if (pinned.Version is not { } version || pinned.Choice.LackToReadModule(version) is not { } need)
            return pinned;
        if (pinned.Choice.Request.From(need.Since) is not { } later)
            return pinned;
        try
        {
            var terms = Fallback.Usual with { EarlierPatch = pinned.Toolchain };
            var resolution = ByOwnRequest(pinned.Choice with { Request = later }, without, terms);
            return resolution with { Choice = pinned.Choice, Fallback = terms, Note = $"{need}" };
        }
        catch (SourceException failure) when (failure.Kind != SourceFailure.Rejected)
        {
            return pinned;
        }
    }

    private Resolution ByOwnRequest(Choice choice, Without without, Fallback fallback)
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

        try
        {
            var newest = outages.Guard(choice, fallback, () => Newest(request, choice.Reason));
            locator.TryRemember(request, newest); // So that the next launch need not ask.
            return On(newest, choice);
        }
        catch (GoShimException failure)
        {
            if (standIns.ForUnresolved(choice, fallback, failure) is { } resolution)
                return resolution;
            throw;
        }
    }

    private Release Newest(Request request, Reason reason) => supply.Value.Catalog.Newest(request, $"{reason}");

    private Resolution On(Release release, Choice choice) => ageLimit.Admit(new(choice, release, store.Find(release)));

    private bool IsKnownTooOld(Request request, GoVersion goLine)
    {
        if (request is ChannelRequest)
            return locator.LastResolved(request) is { } last && last.Version < goLine;
        return request.Floor is { } floor && floor.Series.Floor < goLine.Series.Floor;
    }

    private Resolution NewerOf(Choice choice, Choice byDefault)
    {
        // A Go that the user built or chose themselves may not say how new it is.
        if (choice.Request.IsForeign && Resolve(choice) is { Version: null } foreign)
            return foreign;
        if (DefaultOrNone(byDefault, Without.Nothing, Fallback.Usual) is not { Version: { } version } resolvedDefault)
            return Resolve(choice);

        resolvedDefault = resolvedDefault with
        {
            Note = resolvedDefault.Note ?? new NewerGoNeed("pkg@version").Explain(),
        };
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
    /// <returns>Null if it cannot be had, and nothing may stand in.</returns>
    private Resolution? DefaultOrNone(Choice choice, Without without, Fallback fallback)
    {
        var isSetting = choice.Reason.Step == SelectionStep.Default;
        if (isSetting && locator.Find(choice.Request) is null && locator.LastResolved(choice.Request) is { } known)
            return new(choice, known, Toolchain: null);
        try
        {
            return Resolve(choice, without, fallback);
        }
        catch (GoShimException failure)
            when (failure is SourceException { Kind: not SourceFailure.Rejected } || choice.Request.IsForeign)
        {
            return null;
        }
    }

    private Resolution ForDependency(DependencyChoice choice, Without without)
    {
        var resolution = InstalledFor(choice) ?? Settle(choice.Default, without & Without.Network, Fallback.Usual);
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
