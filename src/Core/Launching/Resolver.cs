using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>A choice, settled.</summary>
/// <param name="Choice">The one that was followed.</param>
/// <param name="Release">Null for a linked or system toolchain.</param>
/// <param name="Toolchain">Null while the release is not installed.</param>
public sealed record Resolution(Choice Choice, Release? Release, Toolchain? Toolchain)
{
    public LockFile? Lock { get; init; }

    /// <summary>Why the toolchain is not the one that the choice names, when it is not.</summary>
    public string? Note { get; init; }

    public GoVersion? Version => Release?.Version ?? Toolchain?.Version;

    public string Name => Release?.Name ?? Toolchain!.Name;

    internal static Resolution Of(Choice choice, Toolchain toolchain) => new(choice, toolchain.Release, toolchain);
}

/// <summary>
/// Turns a request into one exact release: by the lock file, else by what is installed, else by the network. It
/// installs nothing.
/// </summary>
public sealed class Resolver(Engine engine)
{
    private readonly Locator locator = engine.Locator;

    /// <summary>Resolves what a call of `go` selects.</summary>
    public Resolution Resolve(Selector selector)
    {
        var choice = selector.Select();
        // GOTOOLCHAIN=NAME means NAME to the real `go` for every command, this one too.
        if (
            !selector.Arguments.BuildsRemotePackage
            || choice.Reason.Step is SelectionStep.GoToolchain or SelectionStep.Default
            || locator.Find(selector.Default().Request) is not { Version: { } version } fallback
        )
        {
            return Resolve(choice);
        }
        var selected = ResolveLocally(choice);
        // A series that is older as a whole need not be resolved, let alone installed.
        if (selected is null && choice.Request.Floor is { } floor && floor < version.Series.Floor)
            return Resolution.Of(selector.Default(), fallback);
        selected ??= ResolveOnline(choice);
        return selected.Version is { } own && own < version ? Resolution.Of(selector.Default(), fallback) : selected;
    }

    public Resolution Resolve(Choice choice) => ResolveLocally(choice) ?? ResolveOnline(choice);

    /// <returns>Null if only the network can tell.</returns>
    public Resolution? ResolveLocally(Choice choice)
    {
        engine.Settings.RequireReadable();
        if (choice.InDependency)
            return NotTooOld(ForDependency(choice), choice);
        if (engine.Locks.Settling(choice) is { Release: { } locked } file)
            return NotTooOld(new Resolution(choice, locked, engine.Store.Find(locked)) { Lock = file }, choice);
        if (choice.Preferred is { } preferred && !IsKnownTooOld(preferred.Request, choice.GoLine!))
        {
            if (ResolveLocally(preferred) is not { } resolved)
                return null;
            if (resolved.Version is { } version && version >= choice.GoLine!)
                return AsPreferred(resolved, choice);
        }
        return OwnRequestLocally(choice);
    }

    /// <summary>
    /// What to run when the default cannot be had: the newest installed toolchain, else the system's.
    /// </summary>
    internal Resolution? InsteadOf(Choice choice, SourceException failure)
    {
        if (failure.Kind != SourceFailure.Unreachable)
            return null;
        // A series whose only installed member is a prerelease has nothing better until the network returns.
        var toolchain =
            choice.Reason.Step == SelectionStep.Default
                ? engine.Store.Installed().FirstOrDefault() ?? locator.FindSystem()
            : choice.Request is SeriesRequest ? engine.Store.Installed(choice.Request).FirstOrDefault()
            : null;
        if (toolchain is null)
            return null;
        var note = $"using {toolchain.Name}, because {choice.Request} cannot be had: {failure.Cause}";
        engine.Reporter.Notice(note);
        return NotTooOld(Resolution.Of(choice, toolchain) with { Note = note }, choice);
    }

    private Resolution ResolveOnline(Choice choice)
    {
        if (choice.Preferred is { } preferred && !IsKnownTooOld(preferred.Request, choice.GoLine!))
        {
            if (TryResolveOnline(preferred) is { Version: { } version } resolved && version >= choice.GoLine!)
                return AsPreferred(resolved, choice);
            if (OwnRequestLocally(choice) is { } own)
                return own;
        }
        try
        {
            var request = RaisedToOldest(choice);
            var release = new OutageMemory(engine).Guard(choice, () =>
                engine.Catalog.Newest(request, choice.Reason.ToString())
            );
            FileMoves.Try(() => locator.Remember(request, release));
            return NotTooOld(new(choice, release, engine.Store.Find(release)), choice);
        }
        catch (SourceException failure) when (InsteadOf(choice, failure) is { } instead)
        {
            return instead;
        }
    }

    private Resolution? TryResolveOnline(Choice choice)
    {
        try
        {
            return Resolve(choice);
        }
        catch (SourceException failure) when (failure.Kind == SourceFailure.Unreachable)
        {
            return null;
        }
    }

    private Resolution? OwnRequestLocally(Choice choice)
    {
        var request = RaisedToOldest(choice);
        if (locator.Find(request) is { } toolchain)
            return NotTooOld(Resolution.Of(choice, toolchain), choice);
        return request switch
        {
            SystemRequest => throw new GoShimException(
                $"there is no other `go` on PATH for `system` (asked for by {choice.Reason})",
                "install one, or ask for a version such as stable"
            ),
            LinkRequest link => throw new GoShimException(
                $"no toolchain is linked as {Wording.Quote(link.Name)} (asked for by {choice.Reason})",
                Wording.DidYouMean(
                    link.Name,
                    ["stable", "oldstable", "latest", "system", .. locator.Linked().Select(linked => linked.Name)]
                ) ?? $"run `goshim link {link.Name} DIR`, or ask for a version such as 1.23"
            ),
            { Fixed: { } release } => NotTooOld(new(choice, release, null), choice),
            _ => null,
        };
    }

    private bool IsKnownTooOld(Request request, GoVersion goLine) =>
        request is ChannelRequest
            ? locator.LastResolved(request)?.Version is { } last && last < goLine
            : request.Floor?.Series.Floor is { } floor && floor < goLine.Series.Floor;

    private static Resolution AsPreferred(Resolution resolved, Choice choice) =>
        resolved with
        {
            Note = $"{choice.Reason} needs only go {choice.GoLine} or newer",
        };

    /// <summary>
    /// Anything installed that is new enough, or else the best there is: reading a dependency is no reason to download.
    /// </summary>
    private Resolution ForDependency(Choice choice)
    {
        var preferred = locator.Find(choice.Preferred!.Request);
        if (
            preferred is not null
            && (preferred.Version is null || choice.GoLine is null || preferred.Version >= choice.GoLine)
        )
            return Resolution.Of(choice.Preferred, preferred);
        return (locator.Find(choice.Request) ?? engine.Store.Installed().FirstOrDefault() ?? preferred) is { } toolchain
            ? Resolution.Of(choice, toolchain) with
            {
                Note = "nothing is downloaded for a dependency",
            }
            : Resolve(choice.Preferred);
    }

    /// <summary>A series that reaches past the `oldest` setting is narrowed, not refused.</summary>
    private Request RaisedToOldest(Choice choice)
    {
        if (
            choice is not { FromRepository: true, Request: SeriesRequest series }
            || engine.Settings.Oldest is not { } oldest
            || series.Floor >= oldest
        )
            return choice.Request;
        return series.Series == oldest.Series ? series with { AtLeast = oldest } : throw TooOld($"{series}", choice);
    }

    /// <summary>Refuses a version that a repository's file could not select.</summary>
    public void RequireNotTooOld(GoVersion? version, Choice choice)
    {
        if (choice.FromRepository && engine.Settings.Oldest is { } oldest && version is not null && version < oldest)
            throw TooOld(version.Name, choice);
    }

    private Resolution NotTooOld(Resolution resolution, Choice choice)
    {
        RequireNotTooOld(resolution.Version, choice);
        return resolution;
    }

    private GoShimException TooOld(string name, Choice choice) =>
        new(
            $"{name} is older than {engine.Settings[Setting.Oldest].Text}, which {engine.Settings.Describe(Setting.Oldest)} forbids (asked for by {choice.Reason})",
            "raise the project's version, or choose one yourself with `go +VERSION`"
        );
}
