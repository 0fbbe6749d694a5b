namespace GoShim.Core.Resolving;

/// <summary>
/// The candidates of a plan that have not been tried yet. Each is made once, and only when it is next or when a caller
/// looks ahead, so a launch whose first candidate is installed reads nothing for the others.
/// </summary>
internal sealed class RemainingPlan(IEnumerable<Candidate> plan) : IDisposable
{
    private readonly IEnumerator<Candidate> source = plan.GetEnumerator();
    private readonly List<Candidate> lookedAhead = [];
    private Candidate? current;

    /// <returns>Null at the end of the plan.</returns>
    public Candidate? TakeNext()
    {
        current = Upcoming().FirstOrDefault();
        if (current is not null)
            lookedAhead.RemoveAt(0);
        return current;
    }

    /// <summary>True if the plan would go on after the current candidate lost in this way.</summary>
    public bool ContinuesAfter(Losses loss) => NamesAfter(loss).Count > 0;

    /// <summary>The candidates that would be tried after this loss, up to the first that is installed.</summary>
    public List<string> NamesAfter(Losses loss)
    {
        List<string> names = [];
        foreach (var candidate in After(loss))
        {
            if (candidate is InstalledCandidate installed && installed.Find() is { } toolchain)
                return [.. names, toolchain.Name];
            if (candidate is RequestCandidate requested)
                names.Add(requested.Request.Fixed?.Name ?? $"{requested.Request}");
            if (candidate is LockedCandidate locked)
                names.Add(locked.Release.Name);
        }
        return names;
    }

    /// <summary>True if an installed toolchain would run after this loss.</summary>
    public bool HasInstalledAfter(Losses loss) =>
        After(loss).OfType<InstalledCandidate>().Any(candidate => candidate.Find() is not null);

    public void Dispose() => source.Dispose();

    private IEnumerable<Candidate> After(Losses loss) => Upcoming().Where(next => next.Follows(current!, loss));

    private IEnumerable<Candidate> Upcoming()
    {
        for (var index = 0; ; index++)
        {
            if (index == lookedAhead.Count)
            {
                if (!source.MoveNext())
                    yield break;
                lookedAhead.Add(source.Current);
            }
            yield return lookedAhead[index];
        }
    }
}
