namespace GoShim.Core.Host;

/// <summary>Work on several things, where one that fails is reported and does not stop the rest.</summary>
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
            report(GoShimException.From(error));
            HasFailed = true;
        }
    }

    public void ForEach<T>(IEnumerable<T> items, Action<T> work)
    {
        foreach (var item in items)
            Try(() => work(item));
    }

    /// <summary>The result of each item that has one.</summary>
    public List<TResult> Collect<T, TResult>(IEnumerable<T> items, Func<T, TResult?> work)
        where TResult : class
    {
        List<TResult?> results = [];
        ForEach(items, item => results.Add(work(item)));
        return [.. results.OfType<TResult>()];
    }
}
