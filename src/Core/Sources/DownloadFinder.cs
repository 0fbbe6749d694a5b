using GoShim.Core.Locking;
using GoShim.Core.Network;

namespace GoShim.Core.Sources;

/// <summary>Tries the sources in order until one gives a download candidate that works.</summary>
public sealed class DownloadFinder(SourceOrder order, NotFound notFound, IReporter reporter)
{
    /// <summary>Passes download candidates to <paramref name="use"/> until it succeeds with one.</summary>
    /// <param name="downloadRequest">The archive.</param>
    /// <param name="use">Throws a <see cref="SourceException"/> to reject the candidate and try the next one.</param>
    public T FirstThatServes<T>(DownloadRequest downloadRequest, Func<DownloadCandidate, T> use)
        where T : class
    {
        T? Ask(ISource source)
        {
            T? outcome = null;
            source.Serve(downloadRequest, candidate => outcome = use(candidate));
            return outcome;
        }

        var sources = order.ForDownloading(downloadRequest);
        // An archive can be checked against an h1 once it is unpacked. A module cannot be checked against a SHA-256.
        var checkable = sources
            .Where(source => source.Form == PublishedForm.Archive || downloadRequest.HasHashFor(source.Form))
            .OrderByDescending(source => downloadRequest.HasHashFor(source.Form))
            .ToList();
        var round = new SourceRound(reporter);
        if (round.FirstAnswer(checkable, Ask) is { } result)
            return result;
        if (checkable.Count < sources.Count)
            round.Failures.Add(CannotCheckModule(downloadRequest.Known!));
        throw notFound.Explain(downloadRequest, round.Failures);
    }

    /// <summary>
    /// Tries the module proxy before all other sources, for a patch download. This happens only if the source order
    /// allows it, and each request gets one short try.
    /// </summary>
    /// <returns>Null if the proxy was not tried, or the attempt failed.</returns>
    internal T? OutOfTurn<T>(DownloadRequest downloadRequest, Func<DownloadCandidate, T?> use)
        where T : class
    {
        T? outcome = null;
        try
        {
            order
                .FirstForPatch(downloadRequest)
                ?.ServeWithOneShortTry(downloadRequest, candidate => outcome = use(candidate));
        }
        catch (SourceException failure)
        {
            if (failure.Kind == SourceFailure.Rejected)
                reporter.Warn(failure.Message, "trying the other sources");
        }
        return outcome;
    }

    private static SourceException CannotCheckModule(KnownHashes known) =>
        SourceException.Unreachable(
            $"{known.Place} has no h1: to check a module with",
            known.IsFromLockFile
                ? "run `goshim lock` where the checksum database can be reached"
                : "give goshim an `origin` that it can reach, or uninstall the toolchain and install it again"
        );
}
