namespace GoShim.Core.Places;

/// <summary>Finds the `golang` image in a CI file of GitLab.</summary>
internal sealed class GitLabPipeline(YamlValue root, Interpolation variables)
{
    private static readonly string[] GlobalKeys = ["default", "image", "include", "services", "variables", "workflow"];

    public IEnumerable<Mention> Mentions()
    {
        var entries = root.Members.Where(entry => entry.Value.Members.Count > 0 && !GlobalKeys.Contains(entry.Key));
        var chains = entries.Select(entry => (entry.Key, Chain: ChainOf(entry.Value))).ToList();
        // A template is read through the jobs that extend it, which may give its variables their values.
        var extended = chains.SelectMany(job => job.Chain.Skip(1)).ToHashSet();
        var jobs = chains.Where(job => !job.Key.StartsWith('.') || !extended.Contains(job.Chain[0]));
        // The defaults also apply to the jobs of other files.
        return jobs.Select(job => job.Chain).Prepend([]).SelectMany(chain => InJob([.. chain, root["default"], root]));
    }

    /// <summary>The patterns of the files that it includes from its own repository, from the top of that.</summary>
    public static IEnumerable<string> LocalIncludes(YamlValue root) =>
        root["include"]
            .OneOrMany.Select(entry => (entry.Scalar ?? entry["local"].Scalar)?.Text.TrimStart('/'))
            .OfType<string>()
            .Where(name => name != "" && !name.Contains("://", StringComparison.Ordinal));

    private static YamlValue FirstOf(List<YamlValue> chain, Func<YamlValue, YamlValue> member) =>
        chain.Select(member).FirstOrDefault(value => value != YamlValue.None, YamlValue.None);

    private static List<TracedText> Lookup(List<YamlValue> chain, string name)
    {
        var rows = FirstOf(chain, job => job["parallel"])["matrix"].Items;
        var ofMatrix = rows.SelectMany(row => row[name].OneOrMany).Select(value => value.Scalar?.InMatrix());
        if (ofMatrix.OfType<TracedText>().ToList() is [_, ..] values)
            return values;
        var variable = FirstOf(chain, job => job["variables"][name]);
        return (variable.Scalar ?? variable["value"].Scalar) is { } value ? [value] : [];
    }

    /// <param name="chain">The job, and then all that it inherits from.</param>
    private IEnumerable<Mention> InJob(List<YamlValue> chain) =>
        FirstOf(chain, job => job["services"])
            .Items.Prepend(FirstOf(chain, job => job["image"]))
            .SelectMany(image =>
                Mention.AllIn(
                    image.Scalar ?? image["name"].Scalar,
                    text => variables.OfShell(text, name => Lookup(chain, name)),
                    Mention.OfImage
                )
            );

    /// <summary>The job and the templates that it extends, highest priority first.</summary>
    private List<YamlValue> ChainOf(YamlValue job)
    {
        const int Longest = 50;
        List<YamlValue> chain = [];
        var waiting = new Stack<YamlValue>([job]);
        while (chain.Count < Longest && waiting.TryPop(out var next))
        {
            if (chain.Contains(next))
                continue;
            chain.Add(next);
            foreach (var name in next["extends"].OneOrMany.Take(Longest))
                waiting.Push(root[name.Scalar?.Text ?? ""]);
        }
        return chain;
    }
}
