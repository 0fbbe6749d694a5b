using GoShim.Core.Network;

namespace GoShim.Core.Sources;

/// <summary>
/// One pass over a list of sources, which collects their failures. If a source lacks the release, is unreachable or
/// fails verification, the next source is tried.
/// </summary>
internal sealed class SourceRound(IReporter reporter)
{
    public List<SourceException> Failures { get; } = [];

    /// <returns>Null if no source has an answer.</returns>
    public T? FirstAnswer<T>(IEnumerable<ISource> sources, Func<ISource, T?> ask)
        where T : class
    {
        foreach (var source in sources)
        {
            ReportFailedCheck();
            try
            {
                if (ask(source) is { } answer)
                    return answer;
                Failures.Add(SourceException.Absent("no such release is listed"));
            }
            catch (SourceException failure)
            {
                Failures.Add(failure);
            }
        }
        return null;
    }

    /// <summary>
    /// Warns at once of a failed verification when another source is about to be tried. If the last source fails
    /// verification, that failure becomes the error instead.
    /// </summary>
    private void ReportFailedCheck()
    {
        if (Failures.LastOrDefault() is not { Kind: SourceFailure.Rejected } caught)
            return;
        reporter.Warn(caught.Message, "trying the next source");
        var firstLine = caught.Message.Split('\n')[0];
        Failures[^1] = new(SourceFailure.Rejected, firstLine, caught.Hint) { IsHashMismatch = caught.IsHashMismatch };
    }
}
