using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Installing;
using GoShim.Core.Selection;
using GoShim.Core.Sources;

namespace GoShim.Automation.Pinning;

/// <summary>
/// Moves all that can move: the working folder's pin or lock, then `stable` and the installed series.
/// </summary>
public sealed class Upgrader(
    Catalog catalog,
    Selector selector,
    ToolchainUpgrader toolchains,
    PinUpgrader pins,
    LockUpgrader locks
)
{
    /// <param name="raisePin">Raise an exact pin too.</param>
    public List<Upgrade> Run(bool raisePin, bool dryRun, Batch batch)
    {
        catalog.BypassCache();
        // Taken before anything is installed, so that a dry run and a real one list the same moves.
        var tracked = toolchains.Tracked();

        Upgrade? ofProject = null;
        batch.Try(() => ofProject = MoveProject(raisePin, dryRun));
        var ofToolchains = batch.Collect(tracked, request => toolchains.Move(request, dryRun));
        batch.Try(RequireWholeList);
        return ofProject is null ? ofToolchains : [ofProject, .. ofToolchains];
    }

    private void RequireWholeList()
    {
        if (catalog.UsedPartialList)
            throw new GoShimException(
                "cannot tell whether these are the newest releases",
                "set `origin` to a download page or a folder that has them all"
            );
    }

    private Upgrade? MoveProject(bool raisePin, bool dryRun)
    {
        var choice = selector.SelectByFiles();
        if (raisePin && pins.RaisableIn(choice) is { } pin)
            return pins.Raise(pin, dryRun);
        return choice is null ? null : locks.Move(choice, dryRun);
    }
}
