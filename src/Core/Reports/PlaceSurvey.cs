using GoShim.Core.Files;
using GoShim.Core.Places;
using GoShim.Core.Processes;
using GoShim.Core.Resolving;

namespace GoShim.Core.Reports;

/// <summary>A place, and how it compares with the Go of its project.</summary>
/// <param name="Projects">
/// That of its folder. A place above the modules, such as a workflow, has all of the repository's, and may go with any.
/// </param>
public sealed record SurveyedPlace(Place Place, IReadOnlyList<ProjectToolchain> Projects)
{
    /// <summary>True if this line selects the Go of some project.</summary>
    public bool Decides { get; init; }

    /// <summary>How it disagrees with its project's Go; null if it agrees, or differs on purpose.</summary>
    public string? Disagreement
    {
        get
        {
            if (!IsCompared || Place.Request?.Ceiling is null)
                return null;
            var problems = Projects.Select(project => ProblemWith(project, Place)).ToList();
            return problems.Contains(null) ? null : problems.FirstOrDefault();
        }
    }

    /// <summary>False for a place that goshim only lists. A go line is what a module demands of its users.</summary>
    public bool IsCompared => !Decides && !Place.IsDeliberate && Place.Kind != PlaceKind.GoLine;

    private static string? ProblemWith(ProjectToolchain project, Place place)
    {
        var newest = place.Request!.Ceiling!;
        if (project.Choice.UnmetModuleRequirement(newest) is { } unmet)
            return $"too old, because {unmet}";
        if (project.Committed is not { Floor: { } floor, Ceiling: { } ceiling } committed)
            return null;
        // A newer `toolchain` line is what the project's users get, and the pin holds the team back on purpose.
        var mayBeNewer = project.HasOnlyGoLine || place.Kind == PlaceKind.ToolchainLine;
        if (newest >= floor && (mayBeNewer || place.Request.Floor! <= ceiling))
            return null;
        if (project.HasOnlyGoLine)
            return $"too old, because {project.Deciding.Place} is for go {floor} or newer";
        var source = project.Lock.Release is null ? $"{project.Deciding.Place}" : project.LockPath;
        return $"the project's Go is {committed}, from {source}";
    }
}

public sealed record FileError(string Path, GoShimException Error);

/// <param name="FileErrors">The files whose places cannot be read.</param>
/// <param name="ProjectErrors">The folders that cannot be searched, and the projects whose own Go is at fault.</param>
public sealed record PlaceReport(
    List<SurveyedPlace> Places,
    List<FileError> FileErrors,
    List<GoShimException> ProjectErrors
)
{
    public List<SurveyedPlace> Disagreeing => Places.FindAll(place => place.Disagreement is not null);

    public IEnumerable<GoShimException> Errors => ProjectErrors.Concat(FileErrors.Select(file => file.Error));
}

/// <summary>
/// Finds every place that names a Go, and the project that each belongs to. It goes by the committed files alone and
/// uses no network, so every machine gets the same answer.
/// </summary>
public sealed class PlaceSurvey(ModuleSurvey modules, PlaceReader reader)
{
    public PlaceReport Of(Inventory inventory)
    {
        var surveyed = modules.AsCommitted(inventory);
        var projects = surveyed.Select(module => module.Project).OfType<ProjectToolchain>().ToList();
        var deciding = projects.Select(project => $"{project.Deciding.Place}").ToHashSet();
        var ofRepository = projects.ToLookup(project => RepositoryOf(Path.GetDirectoryName(project.Deciding.File)!));
        string? RepositoryOf(string folder) => inventory.Ignored.RepositoryOf(folder);

        List<ProjectToolchain> ProjectsOf(string folder)
        {
            var own = modules.AsCommitted(new(folder, folder), inventory.Ignored).Project;
            var ownFolder = Path.GetDirectoryName(own?.Deciding.File);
            var isOwn = ownFolder is not null && RepositoryOf(ownFolder) == RepositoryOf(folder);
            return isOwn ? [own!] : [.. ofRepository[RepositoryOf(folder)]];
        }

        var projectErrors = surveyed
            .Select(module => module.Error ?? FaultOfPin(module.Project))
            .OfType<GoShimException>();
        var report = new PlaceReport(
            [],
            [],
            [.. inventory.Unreadable.Values, .. projectErrors.DistinctBy(error => error.Message)]
        );
        foreach (var file in inventory.Files.Where(file => !IsLinkToOtherFile(file, inventory)))
        {
            if (Read(file, report) is not [_, ..] places)
                continue;
            var owners = ProjectsOf(file.Folder);
            report.Places.AddRange(
                places.Select(place => new SurveyedPlace(place, owners) { Decides = deciding.Contains($"{place}") })
            );
        }
        var reported = report.ProjectErrors.Select(error => error.Message).ToHashSet();
        report.FileErrors.RemoveAll(file => reported.Contains(file.Error.Message));
        return report;
    }

    private static GoShimException? FaultOfPin(ProjectToolchain? project)
    {
        if (project is not { Deciding.IsPin: true, Committed.Ceiling: { } newest })
            return null;
        if (project.CancelledBump is not null || project.Choice.UnmetModuleRequirement(newest) is not { } unmet)
            return project.CancelledBump;
        return new(
            $"{project.Deciding.Place} gets {project.Committed}, but {unmet}",
            $"run `{Advisor.PinNewer(project.Choice, unmet.Since)}`"
        );
    }

    /// <summary>Containerfile is often a link to Dockerfile, and the two are then one place.</summary>
    private static bool IsLinkToOtherFile(FoundFile file, Inventory inventory)
    {
        if (new FileInfo(file.Path).LinkTarget is null || FileReader.RealPath(file.Path) is not { } target)
            return false;
        var isListed = PlaceFormats.Of(Path.GetDirectoryName(target)!, Path.GetFileName(target)) == file.Format;
        return isListed && Paths.IsWithin(target, FileReader.RealPath(inventory.Top)!);
    }

    private List<Place> Read(FoundFile file, PlaceReport report)
    {
        Interruption.ThrowIfReceived();
        return GoShimException.Catching(
            () => reader.In(file.Path, file.Format),
            error =>
            {
                report.FileErrors.Add(new(file.Path, error));
                return [];
            }
        );
    }
}
