using GoShim.Core.Places;
using GoShim.Core.Resolving;
using GoShim.Core.Versions;

namespace GoShim.Core.Reports;

/// <summary>A place, and how it compares with the Go of its project.</summary>
/// <param name="Own">Its folder's project; null for a place above all of them, as a workflow may be.</param>
/// <param name="OfRepository">Every project of its repository.</param>
public sealed record SurveyedPlace(Place Place, ProjectToolchain? Own, IReadOnlyList<ProjectToolchain> OfRepository)
{
    /// <summary>True if this line selects the Go of some project.</summary>
    public bool Decides { get; init; }

    /// <summary>False for a place that goshim only lists. A go line is what a module demands of its users.</summary>
    public bool IsCompared => !Decides && !Place.IsDeliberate && Place.Kind != PlaceKind.GoLine;

    /// <summary>
    /// The projects that it must follow, one of which will do. Above the modules, those are the ones that name their
    /// Go or, if none does, the one with the highest go line.
    /// </summary>
    public IReadOnlyList<ProjectToolchain> Projects => field ??= Own is null ? Leaders() : [Own];

    /// <summary>How it disagrees with its project's Go; null if it agrees, or differs on purpose.</summary>
    public string? Disagreement
    {
        get
        {
            if (!IsCompared || Place.Request?.Ceiling is null)
                return null;
            var problems = Projects.Select(ProblemWith).ToList();
            return problems.Contains(null) || IsForAnotherProject ? null : problems.FirstOrDefault();
        }
    }

    /// <summary>Why it cannot be compared in full without a network; null if it can.</summary>
    public string? Doubt =>
        Place.Doubt ?? (Floating is { } project ? $"{project.Committed} has no lock file to say which Go it is" : null);

    /// <summary>Its project, if that asks for `stable` or `oldstable` with no lock, and this place does not.</summary>
    public ProjectToolchain? Floating =>
        Place.Request is not (null or ChannelRequest) && Projects is [{ Committed: ChannelRequest } project, ..]
            ? project
            : null;

    /// <summary>
    /// A Dockerfile at the top may build a module below it. So one that names that module's Go is not moved back.
    /// </summary>
    private bool IsForAnotherProject
    {
        get
        {
            var mayServeAnother =
                Own is null || Place.Request!.Floor! > (Own.Committed.Ceiling ?? Place.Request.Floor!);
            return mayServeAnother && OfRepository.Any(project => Names(project.Committed));
        }
    }

    private bool Names(Request go) =>
        go is { Floor: { } floor, Ceiling: { } ceiling }
        && Place.Request!.Ceiling! >= floor
        && Place.Request.Floor! <= ceiling;

    private List<ProjectToolchain> Leaders()
    {
        var naming = OfRepository.Where(project => !project.HasOnlyGoLine).ToList();
        return naming.Count > 0
            ? naming
            : [.. OfRepository.OrderByDescending(project => project.Committed.Floor).Take(1)];
    }

    private string? ProblemWith(ProjectToolchain project)
    {
        var newest = Place.Request!.Ceiling!;
        if (project.Choice.UnmetModuleRequirement(newest) is { } unmet)
            return $"too old, because {unmet}";
        if (project.Committed is not { Floor: { } floor } committed || Names(committed))
            return null;
        if (project.HasOnlyGoLine)
            return newest >= floor ? null : $"too old, because {project.Deciding.Place} is for go {floor} or newer";
        // A newer `toolchain` line is what the project's users get, and the pin holds the team back on purpose.
        if (Place.Kind == PlaceKind.ToolchainLine && newest >= floor)
            return null;
        var source = project.Lock.Release is null ? $"{project.Deciding.Place}" : project.LockPath;
        return $"the project's Go is {committed}, from {source}";
    }
}
