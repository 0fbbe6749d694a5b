using GoShim.Core.Host;
using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Installing;

/// <summary>Installs the releases that several requests mean, a few at a time.</summary>
/// <param name="newInstaller">
/// Each has parts of its own, so that nothing is shared between threads but what processes share.
/// </param>
public sealed class SideBySideInstaller(
    Catalog catalog,
    ToolchainStore store,
    Sharer sharer,
    Func<NewestInstaller> newInstaller
)
{
    private const int AtOnce = 4;

    /// <summary>
    /// It takes on only what is missing, and only if that is more than one release. The rest is left to the caller.
    /// </summary>
    /// <returns>Each request that it took on, with its result; null for one that failed.</returns>
    public Dictionary<Request, InstallResult?> InstallMissing(IReadOnlyList<Request> requests, Batch batch)
    {
        if (requests.Count < 2)
            return [];
        var missing = requests
            .Where(request => MissingRelease(request) is not null)
            .DistinctBy(MissingRelease)
            .ToList();
        if (missing.Count < 2)
            return [];
        var results = new InstallResult?[missing.Count];
        SideBySide.ForEach(missing.Index(), AtOnce, item =>
            batch.Try(() => results[item.Index] = newInstaller().Install(item.Item))
        );

        // None of them was there for the others to share with.
        sharer.Share(results.Select(result => result?.Toolchain.Release).OfType<Release>());
        return missing.Zip(results).ToDictionary();
    }

    private Release? MissingRelease(Request request)
    {
        if (request.IsForeign)
            return null;
        try
        {
            var release = catalog.Newest(request);
            return store.Find(release) is null ? release : null;
        }
        catch (SourceException)
        {
            return null; // The caller's own try reports it.
        }
    }
}
