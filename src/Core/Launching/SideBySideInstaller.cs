using GoShim.Core.Archives;
using GoShim.Core.Host;
using GoShim.Core.Installing;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Launching;

/// <summary>
/// Installs the releases that several requests or folders mean, a few at a time. It takes on only what is missing, and
/// only if that is more than one release. It gives the result of each that it took on, or null for one that failed, and
/// leaves the rest to the caller.
/// </summary>
/// <param name="newInstaller">
/// Each has parts of its own, so that threads share only their siblings and what processes share.
/// </param>
public sealed class SideBySideInstaller(
    Catalog catalog,
    CallResolver calls,
    ToolchainStore store,
    Sharer sharer,
    Func<Siblings, Preinstaller> newInstaller
)
{
    private const int AtOnce = 4;

    public Dictionary<Request, InstallResult?> InstallMissing(IReadOnlyList<Request> requests, Batch batch) =>
        InstallMissing(requests, ReleaseOf, (installer, request) => installer.Install(request), batch);

    public Dictionary<string, InstallResult?> InstallMissingIn(IReadOnlyList<string> folders, Batch batch) =>
        InstallMissing(folders, ReleaseIn, (installer, folder) => installer.InstallFor(folder), batch);

    private Release? ReleaseOf(Request request) => request.IsForeign ? null : catalog.Newest(request);

    private Release? ReleaseIn(string folder) => calls.ResolveWithoutStandIn(folder).Release;

    private Dictionary<T, InstallResult?> InstallMissing<T>(
        IReadOnlyList<T> items,
        Func<T, Release?> releaseOf,
        Func<Preinstaller, T, InstallResult> install,
        Batch batch
    )
        where T : class
    {
        if (items.Count < 2)
            return [];
        var firstToAsk = new OrderedDictionary<Release, T>();
        foreach (var item in items)
        {
            if (IfMissing(() => releaseOf(item)) is { } release)
                firstToAsk.TryAdd(release, item);
        }
        var missing = firstToAsk.Values.ToList();
        if (missing.Count < 2)
            return [];

        var results = new InstallResult?[missing.Count];
        var siblings = new Siblings();
        SideBySide.ForEach(Enumerable.Range(0, missing.Count), AtOnce, index =>
            batch.Try(() => results[index] = install(newInstaller(siblings), missing[index]))
        );
        sharer.NoteClones(siblings);
        return missing.Zip(results).ToDictionary();
    }

    private Release? IfMissing(Func<Release?> find)
    {
        try
        {
            var release = find();
            return release is not null && store.Find(release) is null ? release : null;
        }
        catch (GoShimException)
        {
            return null; // The caller's own try reports it.
        }
    }
}
