using GoShim.Core.Configuration;
using GoShim.Core.Locking;
using GoShim.Core.Network;

namespace GoShim.Core.Sources;

/// <summary>Finds a source whose offer of an archive holds up.</summary>
public sealed class DownloadFinder(SourceOrder order, NotFound notFound, Settings settings, IReporter reporter)
{
    /// <summary>Hands offers to <paramref name="use"/> until one is good.</summary>
    /// <param name="downloadRequest">The archive.</param>
    /// <param name="use">Throws a <see cref="SourceException"/> to pass to the next.</param>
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
    /// Has the proxy make an offer before any source's turn, if the order allows and it answers soon.
    /// </summary>
    /// <returns>Null if nothing came of it.</returns>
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
                reporter.Warn(failure.Message, "trying the sources in their order");
        }
        return outcome;
    }

    /// <summary>
    /// A lock may have only an archive's hash or only a module's. A source of the other kind is a last resort, and
    /// no way round the lock: it is not used when `locked` is on, nor once a check has failed.
    /// </summary>
    private bool AdmitLastResort(KnownHashes known, SourceRound round)
    {
        if (round.SawFailedCheck)
            return false;
        var missing = known.H1 is null ? "h1: to check a module" : "SHA-256 to check an archive";
        var gap = $"{known.Place} has no {missing} with";
        if (!settings.IsOn(Setting.Locked))
        {
            reporter.Warn($"{gap}, so the source's own check must do");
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
