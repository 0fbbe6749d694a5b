namespace GoShim.Core.Processes;

/// <summary>
/// Runs work for several items. A failure of one item is reported, and does not stop the other items.
/// </summary>
public sealed class Batch(Action<GoShimException> report)
{
    public bool HasFailed { get; private set; }

    public void Try(Action work)
    {
        try
        {
            Interruption.ThrowIfReceived();
            work();
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            Fail(GoShimException.From(error));
        }
    }

    public void Fail(GoShimException error)
    {
        report(error);
        HasFailed = true;
    }

    public void ForEach<T>(IEnumerable<T> items, Action<T> work)
    {
        foreach (var item in items)
            Try(() => work(item));
    }

    /// <summary>
    /// Runs the work for each item, and returns the results. Failed items and null results are left out.
    /// </summary>
    public List<TResult> Collect<T, TResult>(IEnumerable<T> items, Func<T, TResult?> work)
        where TResult : class
    {
        List<TResult?> results = [];
        ForEach(items, item => results.Add(work(item)));
        return [.. results.OfType<TResult>()];
    }
}
