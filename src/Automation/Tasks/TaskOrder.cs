using GoShim.Core;

namespace GoShim.Automation.Tasks;

/// <summary>Sorts tasks so that each comes after its dependencies, and validates each task.</summary>
internal sealed class TaskOrder(IEnumerable<TaskSpec> all, TaskRequest request, IReporter reporter)
{
    private readonly Dictionary<string, TaskSpec> tasks = all.ToDictionary(task => task.Name);
    private readonly HashSet<string> skipped = [.. request.Skipped];
    private readonly HashSet<string> soundEnvFiles = [];
    private HashSet<string> included = [];

    /// <summary>A task that is being visited, and its dependencies that have not been visited yet.</summary>
    private sealed record Visit(TaskSpec Task, Queue<string> Needs);

    public List<TaskSpec> ToList()
    {
        if (request.Skipped.FirstOrDefault(name => !tasks.ContainsKey(name)) is { } unknown)
            throw Unknown(unknown, neededBy: null);
        var names = AfterTheirNeeds(request.Names, CheckedNeedsOf).ConvertAll(task => task.Name);
        if (request.WithoutDeps)
            names.RemoveAll(name => !request.Names.Contains(name));
        included = [.. names];

        // Sort again, because a skipped task can hide a dependency. In `test gen --skip lint`, where test depends on
        // lint and lint depends on gen, gen must still run before test.
        return AfterTheirNeeds(names, NeedsOf);
    }

    /// <summary>
    /// The tasks of this run that a task waits for. A dependency that is left out of the run is replaced by its own
    /// dependencies.
    /// </summary>
    public List<string> NeedsOf(TaskSpec task)
    {
        List<string> needs = [];
        HashSet<string> seen = [];
        var pending = new Queue<string>(task.Deps);
        while (pending.TryDequeue(out var name))
        {
            if (!seen.Add(name) || !tasks.TryGetValue(name, out var need))
                continue;
            if (included.Contains(name))
                needs.Add(name);
            else
                need.Deps.ToList().ForEach(pending.Enqueue);
        }
        return needs;
    }

    private static GoShimException Cycle(TaskSpec task, Stack<Visit> trail)
    {
        var names = trail
            .Reverse()
            .Select(visit => visit.Task.Name)
            .SkipWhile(name => name != task.Name)
            .Append(task.Name);
        return new(
            $"tasks need each other in a cycle: {string.Join(" -> ", names)}",
            $"remove one of those from `deps` ({task.Place})"
        );
    }

    private IEnumerable<string> CheckedNeedsOf(TaskSpec task)
    {
        task.Check(reporter, soundEnvFiles);
        return task.Deps;
    }

    /// <summary>
    /// A depth-first topological sort. It uses an explicit stack and not recursion, because a chain of dependencies can
    /// be as long as the file.
    /// </summary>
    private List<TaskSpec> AfterTheirNeeds(IEnumerable<string> names, Func<TaskSpec, IEnumerable<string>> needsOf)
    {
        List<TaskSpec> placed = [];
        Dictionary<string, bool> isPlaced = [];
        Stack<Visit> trail = [];
        var asked = new Queue<string>(names);
        while (trail.Count > 0 || asked.Count > 0)
        {
            var current = trail.Count > 0 ? trail.Peek() : null;
            if (!(current?.Needs ?? asked).TryDequeue(out var name))
            {
                placed.Add(trail.Pop().Task);
                isPlaced[placed[^1].Name] = true;
                continue;
            }
            var task = tasks.GetValueOrDefault(name) ?? throw Unknown(name, current?.Task);
            if (skipped.Contains(name))
                continue;
            if (isPlaced.TryAdd(name, false))
                trail.Push(new(task, new(needsOf(task))));
            else if (!isPlaced[name])
                throw Cycle(task, trail);
        }
        return placed;
    }

    private GoShimException Unknown(string name, TaskSpec? neededBy)
    {
        var asker = neededBy is null ? "" : $" (needed by {neededBy.Name}, {neededBy.Place})";
        var advice = tasks.Count == 0 ? $"add [tasks.{name}] to go-toolchain.toml" : "`goshim task --list` lists them";
        return new($"there is no task {Wording.Quote(name)}{asker}", Wording.DidYouMean(name, tasks.Keys) ?? advice);
    }
}
