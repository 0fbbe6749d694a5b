using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>Puts into one error why no source could answer a request.</summary>
internal sealed class NotFound(Request request, Platform platform, string? askedBy, string? lister)
{
    private string Name =>
        request.Fixed?.Name
        ?? (
            request is SeriesRequest { AtLeast: { } least } ? $"go{request} from {least} on"
            : request is SeriesRequest ? $"go{request}"
            : $"{request}"
        );

    private string AskedBy => askedBy is null ? "" : $" (asked for by {askedBy})";

    /// <param name="failures">What each source said.</param>
    /// <param name="known">The releases that exist, if a source could list them.</param>
    public SourceException Explain(List<SourceException> failures, List<(Release Release, Platform Platform)>? known)
    {
        var here = known
            ?.Where(entry => entry.Platform == platform.For(entry.Release.Version))
            .Select(entry => entry.Release)
            .Distinct()
            .ToList();
        if (
            here is null
            || request.Pick(here) is not null
            || failures.Exists(failure => failure.Kind == SourceFailure.Rejected)
        )
            return Summarize($"cannot get {Name}{AskedBy}", failures);

        var problem = request.Pick(known!.Select(entry => entry.Release)) is null
            ? "is not a Go release"
            : $"has no build for {platform}";
        var outages = failures
            .Where(failure => failure.Kind == SourceFailure.Unreachable)
            .Select(failure => $"\n    {failure.Message}")
            .Distinct();
        return new(
            SourceFailure.Absent,
            $"{Name} {problem}{AskedBy}{string.Concat(outages)}",
            (lister is null ? "" : $"going by {lister}, ") + Nearest(here)
        );
    }

    public static SourceException Summarize(string what, List<SourceException> failures)
    {
        // A failed check outranks an outage: no caller may mistake it for one, and quietly fall back.
        if (failures.MaxBy(failure => failure.Kind) is not { } worst)
            return new(
                SourceFailure.Absent,
                $"{what}: no source is set that could have it",
                "check the `sources` setting"
            );
        var messages = failures.Select(failure => failure.Message).Distinct().ToList();
        var detail = messages is [var only]
            ? " " + only
            : string.Concat(messages.Select(message => "\n    " + message.Replace("\n", "\n    ")));
        return new(
            worst.Kind,
            $"{what}:{detail}",
            worst.Kind == SourceFailure.Absent
                ? "check the version; `goshim list --remote` shows what there is"
                : worst.Hint
        )
        {
            Cause = worst.Message,
        };
    }

    private string Nearest(List<Release> releases)
    {
        var stable = releases.Where(release => !release.Version.IsPrerelease).Order(Release.Order).ToList();
        if (request.Floor is not { } floor || releases.Count == 0)
            return "`goshim list --remote` shows what there is";
        if (new SeriesRequest(floor.Series).Pick(releases) is { } sibling)
            return $"the newest {floor.Series} is {sibling.Version}; ask for that, or for {floor.Series}";
        Release?[] around =
        [
            stable.FindLast(release => release.Version < floor),
            stable.Find(release => release.Version > floor),
        ];
        var names = around.OfType<Release>().Select(release => release.Version.ToString()).ToList();
        return $"the nearest {(names.Count == 1 ? "is" : "are")} {string.Join(" and ", names)}; `goshim list --remote` shows more";
    }
}
