using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Managing;

/// <summary>Removes the toolchains that the user names.</summary>
public sealed class Uninstaller(ToolchainStore store, Locator locator, Sweeper sweeper)
{
    /// <summary>Yields each release after removing it.</summary>
    public IEnumerable<GoRelease> Uninstall(IEnumerable<Request> requests)
    {
        sweeper.Sweep();
        // All are found before any is removed, so one mistake removes nothing.
        var releases = requests.Select(locator.RequireOneRelease).Distinct().ToList();
        foreach (var release in releases)
        {
            using (store.Lock(release.Name))
                store.Remove(release);
            yield return release;
        }
    }
}
