using GoShim.Core.Selection;
using GoShim.Core.Store;

namespace GoShim.Core.Launching;

/// <summary>
/// Resolves what a call of `go` selects. `go install pkg@version` may take the default instead, if that is newer.
/// </summary>
public sealed class CallResolver(
    ModuleFinder modules,
    Selector selector,
    LocalResolver local,
    Resolver resolver,
    Locator locator
)
{
    /// <summary>What a plain `go` gets in this folder, or in the working folder.</summary>
    public Resolution ResolveIn(string? folder = null) => Resolve(modules.CallIn(folder));

    public Resolution Resolve(GoCall call)
    {
        var choice = selector.Select(call);
        // GOTOOLCHAIN=NAME means NAME to the real `go` for every command, this one too.
        var mayTakeDefault = choice.Reason.Step is not (SelectionStep.GoToolchain or SelectionStep.Default);
        if (call.Arguments.BuildsRemotePackage && mayTakeDefault && InstalledDefault(call) is { } fallback)
            return NewerOf(choice, fallback);
        return resolver.Resolve(choice);
    }

    private Resolution? InstalledDefault(GoCall call)
    {
        var choice = selector.Default(call);
        return locator.Find(choice.Request) is { Version: not null } toolchain
            ? Resolution.Of(choice, toolchain)
            : null;
    }

    private Resolution NewerOf(Choice choice, Resolution fallback)
    {
        var selected = local.Resolve(choice);
        // A series that is older as a whole need not be resolved, let alone installed.
        if (selected is null && choice.Request.Floor is { } floor && floor < fallback.Version!.Series.Floor)
            return fallback;
        selected ??= resolver.ResolveOnline(choice);
        return selected.Version is { } version && version < fallback.Version! ? fallback : selected;
    }
}
