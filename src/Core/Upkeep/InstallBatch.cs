using GoShim.Core.Archives;
using GoShim.Core.Installing;
using GoShim.Core.Processes;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using GoShim.Core.Sources;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Upkeep;

/// <summary>
/// `goshim install`: installs the toolchains for several requests or folders. Missing releases are installed in
/// parallel, a few at a time.
/// </summary>
/// <param name="newBatch">
/// Creates an instance with its own dependencies for each parallel install. The threads then share only the
/// <see cref="Siblings"/> object, and what separate processes would also share.
/// </param>
public sealed class InstallBatch(
    ToolchainResolver resolver,
    RequestInstaller installer,
    Catalog catalog,
    ToolchainStore store,
    Deduplicator deduplicator,
    Func<Siblings, InstallBatch> newBatch
)
{
    private const int AtOnce = 4;

    /// <param name="build">
    /// Builds the requested Go from source; returns null if the request is not for a source build.
    /// </param>
    public List<InstallResult> Install(List<Request> requests, Func<Request, InstallResult?> build, Batch batch)
    {
        var done = InstallMissing(requests, ReleaseOf, (own, request) => own.Install(request), batch);
        return batch.Collect(requests, request =>
            done.TryGetValue(request, out var result) ? result : build(request) ?? Install(request)
        );
    }

    public List<InstallResult> InstallFor(List<string> folders, Batch batch)
    {
        var done = InstallMissing(folders, ReleaseIn, (own, folder) => own.InstallFor(folder), batch);
        return batch.Collect(folders, folder => done.TryGetValue(folder, out var result) ? result : InstallFor(folder));
    }

    public InstallResult Install(Request request) =>
        request.IsForeign ? installer.Install(Resolve(new(request, Reason.CommandLine))) : installer.Install(request);

    /// <param name="folder">Null for the working folder.</param>
    public InstallResult InstallFor(string? folder) => installer.Install(ResolveIn(folder));

    private Resolution ResolveIn(string? folder) => resolver.DecideExactlyIn(folder).RequireWinner();

    private Resolution Resolve(Choice choice) => resolver.DecideExactly(choice, Access.Query).RequireWinner();

    private GoRelease? ReleaseOf(Request request) => request.IsForeign ? null : catalog.Newest(request);

    private GoRelease? ReleaseIn(string folder) => ResolveIn(folder).Release;

    /// <summary>
    /// Installs the missing releases in parallel. Does nothing unless at least two different releases are missing.
    /// </summary>
    /// <returns>The result for each item that was attempted, which is null if its install failed.</returns>
    private Dictionary<T, InstallResult?> InstallMissing<T>(
        List<T> items,
        Func<T, GoRelease?> releaseOf,
        Func<InstallBatch, T, InstallResult> install,
        Batch batch
    )
        where T : class
    {
        if (items.Count < 2)
            return [];
        var firstToAsk = new OrderedDictionary<GoRelease, T>();
        foreach (var item in items)
        {
            // After a failure, the caller tries this item again, and reports the error then.
            if (GoShimException.IgnoringErrors(() => releaseOf(item)) is { } release && store.Find(release) is null)
                firstToAsk.TryAdd(release, item);
        }
        var missing = firstToAsk.Values.ToList();
        if (missing.Count < 2)
            return [];

        var results = new InstallResult?[missing.Count];
        var siblings = new Siblings();
        ParallelRunner.ForEach(Enumerable.Range(0, missing.Count), AtOnce, index =>
            batch.Try(() => results[index] = install(newBatch(siblings), missing[index]))
        );
        deduplicator.RecordClones(siblings);
        return missing.Zip(results).ToDictionary();
    }
}
