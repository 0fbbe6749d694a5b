using GoShim.Core.Host;

namespace GoShim.Shim.FastLaunch;

/// <summary>The fewest questions whose answers imply all that a decision rested on.</summary>
internal static class Shortlist
{
    public static List<Observation> Of(IReadOnlyList<Observation> observations)
    {
        // The working folder is in the record's key, and the system gives it with no link in it.
        var physical = NativeText.Decode(
            observations.FirstOrDefault(each => each.Question == Question.WorkingFolder)?.Answer ?? []
        );
        var simple = observations
            .Where(each => each.Question != Question.WorkingFolder)
            .SelectMany(each => Simplified(each, physical));
        return [.. simple.DistinctBy(AsText)];
    }

    private static string AsText(Observation observation)
    {
        var answer = observation.Answer is null ? "-" : Convert.ToBase64String(observation.Answer);
        return $"{(int)observation.Question} {observation.Subject}\0{answer}";
    }

    /// <summary>`realpath` would look at each part of each path again.</summary>
    private static IEnumerable<Observation> Simplified(Observation observation, string physical)
    {
        if (observation.Question != Question.RealPath)
            return [observation];
        if (observation.Answer is null)
            return [observation with { Question = Question.Exists }];
        if (NativeText.Decode(observation.Answer) != observation.Subject)
            return [observation];
        var unknown = Paths
            .Upwards(observation.Subject)
            .Where(part => part != "/" && !$"{physical}/".StartsWith($"{part}/", StringComparison.Ordinal));
        return unknown.Select(part => new Observation(Question.IsNoLink, part, []));
    }
}
