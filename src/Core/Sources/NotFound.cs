using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Versions;

namespace GoShim.Core.Sources;

/// <summary>Builds one error that says why no source could answer a request, and what to ask for instead.</summary>
public sealed class NotFound(SourceOrder order, OriginIndex index, GoProxy goProxy, Settings settings)
{
    public SourceException Explain(DownloadRequest downloadRequest, List<SourceException> failures) =>
        Explain(downloadRequest.Release.Request, downloadRequest.Platform, downloadRequest.AskedBy, failures);

    /// <param name="failures">What each source said.</param>
    internal SourceException Explain(
        Request request,
        Platform platform,
        string? askedBy,
        List<SourceException> failures
    )
    {
        var name = NameOf(request);
        var asker = Wording.AskedBy(askedBy);
        var known = request is MicrosoftRequest ? null : KnownBuilds(failures);
        var here = known?.Where(build => build.Suits(platform)).Select(build => build.Release).Distinct().ToList();
        var mayExist = here is null || request.Pick(here) is not null;
        if (mayExist || failures.Exists(failure => failure.Kind == SourceFailure.Rejected))
            return Summarize($"cannot get {name}{asker}", failures);

        var existsElsewhere = request.Pick(known!.Select(build => build.Release)) is not null;
        var problem = existsElsewhere ? $"has no build for {platform}" : IsNotListed();
        if (request.Fixed is null && index.FullIfLoaded is null && !goProxy.ListsAll)
            problem = "is not in the module proxy's list, which seems to hold only what it has cached";
        var outages = failures
            .Where(failure => failure.Kind == SourceFailure.Unreachable)
            .Select(failure => $"\n    {failure.Message}")
            .Distinct();
        return SourceException.Absent($"{name} {problem}{asker}{string.Concat(outages)}", Nearest(request, here!));
    }

    internal static SourceException Summarize(string what, List<SourceException> failures)
    {
        // A failed verification outranks an outage, so that no caller mistakes it for an outage and silently uses a
        // fallback.
        if (failures.MaxBy(failure => failure.Kind) is not { } worst)
            return SourceException.Absent(
                $"{what}: no source is set that could have it",
                "check the `sources` setting"
            );

        var messages = failures.Select(failure => failure.Message).Distinct().ToList();
        var detail = messages.Count == 1 ? " " + messages[0] : string.Concat(messages.Select(Indented));
        var hint =
            worst.Kind == SourceFailure.Absent
                ? "check the version; `goshim list --remote` shows the available releases"
                : worst.Hint;
        return new(worst.Kind, $"{what}:{detail}", hint)
        {
            Cause = worst.Message,
            IsHashMismatch = failures.Exists(failure => failure.IsHashMismatch),
        };
    }

    private static string Indented(string message) => $"\n{message}".Replace("\n", "\n    ");

    private static string NameOf(Request request) =>
        request switch
        {
            { Fixed: { } release } => release.Name,
            SeriesRequest { Below: not null } => $"go {request}",
            SeriesRequest { AtLeast: { } least } series => $"go{series.Series} from {least} on",
            SeriesRequest => $"go{request}",
            _ => $"{request}",
        };

    private static string Nearest(Request request, List<GoRelease> releases)
    {
        if (request.Floor is not { } floor || releases.Count == 0)
            return "`goshim list --remote` shows the available releases";
        if (new SeriesRequest(floor.Series).Pick(releases) is { } sibling)
            return $"the newest {floor.Series} is {sibling.Version}; ask for that, or for {floor.Series}";

        var stable = releases.Select(release => release.Version).Where(version => !version.IsPrerelease).ToList();
        var below = stable.Where(version => version < floor).Max();
        var above = stable.Where(version => version > floor).Min();
        var neighbours = new[] { below, above }.OfType<GoVersion>().ToList();
        var verb = neighbours.Count == 1 ? "is" : "are";
        return $"the nearest {verb} {string.Join(" and ", neighbours)}; `goshim list --remote` shows more";
    }

    /// <summary>Only go.dev's list is complete. A company's copy may simply lack the release.</summary>
    private string IsNotListed()
    {
        if (index.FullIfLoaded is null)
            return "is not among the Go releases of the module proxy";
        return settings.IsSet(Setting.Origin)
            ? $"is not among the Go releases at {index.Address}"
            : "is not a Go release";
    }

    /// <summary>The builds that the origin or the module proxy lists; null if neither list is available.</summary>
    private IReadOnlyList<Build>? KnownBuilds(List<SourceException> failures)
    {
        if (index.FullIfLoaded is { } list)
            return [.. list.Files.Select(file => file.Build)];
        try
        {
            var someoneAnswered = failures.Exists(failure => failure.Kind == SourceFailure.Absent);
            return order.Includes(GoProxy.Name) && someoneAnswered ? goProxy.Builds : null;
        }
        catch (SourceException)
        {
            return null;
        }
    }
}
