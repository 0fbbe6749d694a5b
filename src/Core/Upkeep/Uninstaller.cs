using GoShim.Core.Processes;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Upkeep;

/// <summary>Removes the toolchains that the user names.</summary>
public sealed class Uninstaller(ToolchainStore store, Locator locator)
{
    /// <summary>Throws unless all of them can be removed, so that one mistake removes nothing.</summary>
    public List<GoRelease> Find(IEnumerable<Request> requests)
    {
        var releases = requests.Select(locator.RequireOneRelease).Distinct().ToList();
        foreach (var release in releases)
        {
            store.RequireOwn(release);
            RunningPrograms.RequireUnused(store.At(release).Root, release.Name);
        }
        return releases;
    }

    public void Remove(GoRelease release)
    {
        using var held = store.Lock(release.Name);
        store.Remove(release);
    }
}
