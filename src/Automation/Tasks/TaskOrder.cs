using GoShim.Core;

namespace GoShim.Automation.Tasks;

/// <summary>Puts tasks after those that they need, and checks each on the way.</summary>
internal sealed class TaskOrder(IEnumerable<TaskSpec> all, TaskRequest request, IReporter reporter)
{
    private readonly Dictionary<string, TaskSpec> tasks = all.ToDictionary(task => task.Name);
    private readonly List<TaskSpec> ordered = [];

    /// <summary>The tasks whose needs are being followed, outermost first.</summary>
    private readonly List<TaskSpec> trail = [];

    public List<TaskSpec> ToList()
    {
        if (request.Skipped.FirstOrDefault(name => !tasks.ContainsKey(name)) is { } unknown)
            throw Unknown(unknown);
        foreach (var name in request.Names)
            Visit(name);
        if (request.WithoutDeps)
            ordered.RemoveAll(task => !request.Names.Contains(task.Name));

        // `test gen --skip lint` names test first, and only lint says that it needs gen.
        List<TaskSpec> sorted = [];
        HashSet<string> seen = [];
        void Place(TaskSpec task)
        {
            if (!seen.Add(task.Name))
                return;
            NeedsOf(task).ForEach(name => Place(tasks[name]));
            sorted.Add(task);
        }
        ordered.ForEach(Place);
        return sorted;
    }

    /// <summary>The tasks of this run that it waits for: its needs, and those of any need that is left out.</summary>
    public List<string> NeedsOf(TaskSpec task)
    {
        List<string> needs = [];
        HashSet<string> seen = [];
        var pending = new Queue<string>(task.Deps);
        while (pending.TryDequeue(out var name))
        {
            if (!seen.Add(name) || !tasks.TryGetValue(name, out var need))
                continue;
            if (ordered.Contains(need))
                needs.Add(name);
            else
                need.Deps.ToList().ForEach(pending.Enqueue);
        }
        return needs;
    }

    private void Visit(string name)
    {
        var task = tasks.GetValueOrDefault(name) ?? throw Unknown(name);
        if (trail.Contains(task))
            throw Cycle(task);
        if (ordered.Contains(task) || request.Skipped.Contains(name))
            return;
        task.Check(reporter);
        trail.Add(task);
        foreach (var need in task.Deps)
            Visit(need);
        trail.Remove(task);
        ordered.Add(task);
    }

    private GoShimException Unknown(string name)
    {
        var neededBy = trail is [.., var last] ? $" (needed by {last.Name}, {last.Place})" : "";
        var advice = tasks.Count == 0 ? $"add [tasks.{name}] to go-toolchain.toml" : "`goshim task --list` lists them";
        return new($"there is no task {Wording.Quote(name)}{neededBy}", Wording.DidYouMean(name, tasks.Keys) ?? advice);
    }

    private GoShimException Cycle(TaskSpec task)
    {
        var names = trail.SkipWhile(other => other != task).Append(task).Select(member => member.Name);
        return new(
            $"tasks need each other in a cycle: {string.Join(" -> ", names)}",
            $"remove one of those from `deps` ({task.Place})"
        );
    }
}
