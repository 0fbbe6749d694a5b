using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Network;

namespace GoShim.Core.Sources;

/// <summary>Tries the sources in order until one gives a download candidate that works.</summary>
public sealed class DownloadFinder(SourceOrder order, NotFound notFound, Settings settings, IReporter reporter)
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
        var checkable = sources.FindAll(source => downloadRequest.CanCheck(source.Form));
        var uncheckable = sources.FindAll(source => !downloadRequest.CanCheck(source.Form));
        var round = new SourceRound(reporter);
        var result = round.FirstAnswer(checkable, Ask);
        if (result is null && uncheckable.Count > 0 && AdmitLastResort(downloadRequest.Known!, round))
            result = round.FirstAnswer(uncheckable, Ask);
        return result ?? throw notFound.Explain(downloadRequest, round.Failures);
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

    /// <summary>
    /// Decides whether to try the sources that the lock file cannot verify. A lock file may have only an archive's hash
    /// or only a module's hash, and a source of the other form is then a last resort. It must not be a way to bypass
    /// the lock file, so it is not used when `locked` is on, or after a verification has failed.
    /// </summary>
    private bool AdmitLastResort(KnownHashes known, SourceRound round)
    {
        if (round.SawFailedCheck)
            return false;
        var missing = known.H1 is null ? "h1: to check a module" : "SHA-256 to check an archive";
        var gap = $"{known.Place} has no {missing} with";
        if (!settings.IsOn(Setting.Locked))
        {
            reporter.Warn($"{gap}, so it is checked against the source's own hash alone");
            return true;
        }
        var refusal = SourceException.Unreachable(
            $"{gap}, and {settings.Describe(Setting.Locked)} is on",
            "run `goshim lock` where the origin and the checksum database can both be reached"
        );
        round.Failures.Add(refusal);
        return false;
    }
}
