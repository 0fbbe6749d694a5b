using GoShim.Core.Configuration;
using GoShim.Core.Files;

namespace GoShim.Shim.FastLaunch;

/// <summary>Reduces the recorded reads of a launch to the smallest set that still implies all of them.</summary>
internal static class Shortlist
{
    public static List<Observation> Of(IReadOnlyList<Observation> observations)
    {
        // The working folder is already part of the cache key, and the system reports it with all symbolic links
        // resolved.
        var physical = NativeText.Decode(
            observations.FirstOrDefault(each => each.Question == Question.WorkingFolder)?.Answer ?? []
        );
        var simple = observations
            .Where(each => each.Question != Question.WorkingFolder)
            .SelectMany(each => Simplified(each, physical));
        var distinct = simple.DistinctBy(AsText).ToList();

        // A check that a folder exists is redundant if another read found something inside that folder.
        var implied = distinct
            .Where(each => each is { Question: Question.Exists or Question.Content, Answer: not null })
            .SelectMany(each => Paths.Upwards(each.Subject).Skip(1))
            .ToHashSet();
        return distinct.FindAll(each =>
            each is not { Question: Question.Exists, Answer: not null } || !implied.Contains(each.Subject)
        );
    }

    private static string AsText(Observation observation)
    {
        var answer = observation.Answer is null ? "-" : Convert.ToBase64String(observation.Answer);
        return $"{(int)observation.Question} {observation.Subject}\0{answer}";
    }

    /// <summary>
    /// Replaces a `realpath` read with cheaper reads where possible. `realpath` would examine every component of every
    /// path again, even the components that several paths share.
    /// </summary>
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
