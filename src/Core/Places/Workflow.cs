namespace GoShim.Core.Places;

/// <summary>Finds Go in a workflow or an action of GitHub, Gitea or Forgejo.</summary>
internal sealed class Workflow(YamlValue root, Interpolation variables)
{
    private const string DockerPrefix = "docker://";

    /// <summary>An action's `runs` has steps, as a job does.</summary>
    public IEnumerable<Mention> Mentions() => root["jobs"].Members.Values.Append(root["runs"]).SelectMany(InJob);

    /// <summary>goshim's own action takes the same input.</summary>
    private static bool InstallsGo(string action) =>
        action.Split('@')[0].Split('/')[^1].ToLowerInvariant() is "setup-go" or "setup-go-faster" or "goshim";

    private static List<TracedText> ValuesIn(YamlValue matrix, string[] keys)
    {
        var included = matrix["include"].Items.Select(row => row[keys[0]]);
        var values = matrix[keys[0]].Items.Concat(included);
        var members = values.Select(value => keys.Skip(1).Aggregate(value, (within, key) => within[key]));
        return [.. members.Select(value => value.Scalar?.InMatrix()).OfType<TracedText>()];
    }

    private IEnumerable<Mention> InJob(YamlValue job)
    {
        var services = job["services"].Members.Values.Select(service => service["image"]);
        YamlValue[] images = [job["container"], job["container"]["image"], job["image"], .. services];
        var ofJob = images.SelectMany(image => Read(image, job, step: YamlValue.None, OfImage));
        return ofJob.Concat(job["steps"].Items.SelectMany(step => InStep(job, step)));
    }

    private List<Mention> InStep(YamlValue job, YamlValue step)
    {
        var action = step["uses"].Scalar?.Text ?? "";
        if (action.StartsWith(DockerPrefix, StringComparison.Ordinal))
            return Read(step["uses"], job, step, OfImage);
        if (!InstallsGo(action))
            return [];
        var versions = Read(step["with"]["go-version"], job, step, Mention.OfSetupGo);
        return versions.Count > 0 ? versions : Read(step["with"]["go-version-file"], job, step, Mention.OfVersionFile);
    }

    private static Mention? OfImage(TracedText image) =>
        Mention.OfImage(
            image.Text.StartsWith(DockerPrefix, StringComparison.Ordinal) ? image[DockerPrefix.Length..] : image
        );

    private List<Mention> Read(YamlValue value, YamlValue job, YamlValue step, Func<TracedText, Mention?> read)
    {
        List<TracedText> Lookup(string expression) =>
            expression.Split('.') switch
            {
                ["env", var name]
                    when (step["env"][name].Scalar ?? job["env"][name].Scalar ?? root["env"][name].Scalar) is { } set =>
                    [set],
                ["matrix", _, ..] keys => ValuesIn(job["strategy"]["matrix"], keys[1..]),
                _ => [],
            };

        return Mention.AllIn(value.Scalar, text => variables.OfWorkflow(text, Lookup), read);
    }
}
