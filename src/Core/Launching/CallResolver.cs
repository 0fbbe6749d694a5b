using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// Resolves what a call of `go` selects. `go install pkg@version` builds no part of the project, so it takes the
/// default instead if that is newer, whether or not it is installed yet.
/// </summary>
public sealed class CallResolver(ModuleFinder modules, Selector selector, Resolver resolver, Locator locator)
{
    /// <summary>What a plain `go` gets in this folder, or in the working folder.</summary>
    public Resolution ResolveIn(string? folder = null) => Resolve(modules.CallIn(folder));

    /// <summary>The same for work that must have the very release which the folder asks for.</summary>
    public Resolution ResolveWithoutStandIn(string? folder) =>
        resolver.Resolve(selector.SelectIn(folder) with { TakesStandIn = false });

    public Resolution Resolve(GoCall call)
    {
        var choice = selector.Select(call);
        // An argument or a variable is the user's own word, and holds for every command.
        var isFoldersChoice = choice.Reason.Step is >= SelectionStep.OwnTree and < SelectionStep.Default;
        if (call.Arguments.BuildsRemotePackage && isFoldersChoice)
            return NewerOf(choice, selector.Default(call));
        return resolver.Resolve(choice);
    }

    internal Choice Default(GoCall call) => selector.Default(call);

    private static bool IsOlderSeries(Choice choice, GoVersion version) =>
        choice.Request.Floor is { } floor && floor < version.Series.Floor;

    private Resolution NewerOf(Choice choice, Choice fallback)
    {
        // A Go that the user built or chose themselves may not say how new it is.
        if (choice.Request.IsForeign && resolver.Resolve(choice) is { Version: null } foreign)
            return foreign;
        if (DefaultOrNone(fallback) is not { Version: { } version } resolvedDefault)
            return resolver.Resolve(choice);

        // A series that is older as a whole need not be resolved, let alone installed.
        if (IsOlderSeries(choice, version))
            return resolvedDefault;
        var selected = resolver.Resolve(choice);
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
        return resolver.TryResolve(fallback);
    }
}
