namespace GoShim.Automation.Jobs;

/// <summary>Hands out jobs in list order. A job is ready once all its dependencies have ended.</summary>
internal sealed class JobQueue
{
    private readonly IReadOnlyList<Job> jobs;
    private readonly int[] needsLeft;
    private readonly Dictionary<Job, List<int>> waitersOf = new(ReferenceEqualityComparer.Instance);
    private readonly PriorityQueue<Job, int> ready = new();

    /// <param name="jobs">Ordered so that each job comes after its dependencies.</param>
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

    /// <returns>Null if no job can start yet.</returns>
    public Job? TakeReady() => ready.TryDequeue(out var job, out _) ? job : null;

    /// <summary>Records that a job has ended or was skipped, which may make other jobs ready.</summary>
    public void Settle(Job job)
    {
        foreach (var waiter in waitersOf[job])
        {
            if (--needsLeft[waiter] == 0)
                ready.Enqueue(jobs[waiter], waiter);
        }
    }
}
