using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// All that a launch needs from the network. It reaches the launch path as one lazy value, which a warm launch never
/// makes.
/// </summary>
public sealed class OnlineSupply(
    Catalog catalog,
    LazyInstaller installer,
    OutageMemory outages,
    Surroundings surroundings
)
{
    internal Release Newest(Choice choice, Request request)
    {
        surroundings.StopTakingNotes(); // What a server says today, it may not say tomorrow.
        return outages.Guard(choice, needs: null, () => catalog.Newest(request, $"{choice.Reason}"));
    }

    internal Toolchain Install(Resolution resolution)
    {
        surroundings.StopTakingNotes();
        installer.RequireAllowed(resolution);
        return outages.Guard(resolution.Choice, resolution.OnBehalfOf?.Needs, () => installer.Install(resolution));
    }
}
