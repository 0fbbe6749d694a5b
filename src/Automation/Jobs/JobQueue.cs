namespace GoShim.Automation.Jobs;

/// <summary>Gives out jobs in their own order, each once all that it needs are over.</summary>
internal sealed class JobQueue
{
    private readonly IReadOnlyList<Job> jobs;
    private readonly int[] needsLeft;
    private readonly Dictionary<Job, List<int>> waitersOf = new(ReferenceEqualityComparer.Instance);
    private readonly PriorityQueue<Job, int> ready = new();

    /// <param name="jobs">Each after those that it needs.</param>
    public JobQueue(IReadOnlyList<Job> jobs)
    {
        this.jobs = jobs;
        needsLeft = [.. jobs.Select(job => job.Needs.Count)];
        foreach (var (index, job) in jobs.Index())
        {
            waitersOf[job] = [];
            foreach (var need in job.Needs)
                waitersOf[need].Add(index);
            if (job.Needs.Count == 0)
                ready.Enqueue(job, index);
        }
    }

    /// <returns>Null if none can start yet.</returns>
    public Job? TakeReady() => ready.TryDequeue(out var job, out _) ? job : null;

    /// <summary>For a job that has ended, or was skipped.</summary>
    public void Settle(Job job)
    {
        foreach (var waiter in waitersOf[job])
        {
            if (--needsLeft[waiter] == 0)
                ready.Enqueue(jobs[waiter], waiter);
        }
    }
}
