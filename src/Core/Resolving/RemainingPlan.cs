namespace GoShim.Core.Resolving;

/// <summary>
/// The candidates after the one that is being tried. They are read only if that one is not installed.
/// </summary>
internal sealed class RemainingPlan(Candidate current, IEnumerable<Candidate> candidates)
{
    /// <summary>True if this loss would not end the plan.</summary>
    public bool ContinuesAfter(Losses loss) => NamesAfter(loss).Count > 0;

    /// <summary>The candidates that would be tried after this loss, up to the first that cannot fail.</summary>
    public List<string> NamesAfter(Losses loss)
    {
        List<string> names = [];
        foreach (var candidate in candidates.Where(candidate => candidate.Follows(current, loss)))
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
        candidates
            .OfType<InstalledCandidate>()
            .Any(candidate => candidate.Follows(current, loss) && candidate.Find() is not null);
}
