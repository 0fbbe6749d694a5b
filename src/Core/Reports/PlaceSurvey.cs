using GoShim.Core.Files;
using GoShim.Core.Places;
using GoShim.Core.Processes;
using GoShim.Core.Projects;
using GoShim.Core.Resolving;

namespace GoShim.Core.Reports;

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
    public PlaceReport Of(Inventory inventory) => Of(inventory, modules.AsCommitted(inventory));

    /// <param name="surveyed">The inventory's modules, as the commit has them.</param>
    internal PlaceReport Of(Inventory inventory, List<SurveyedModule> surveyed)
    {
        var ignored = inventory.Ignored;
        var projects = surveyed
            .Select(module => module.Project)
            .OfType<ProjectToolchain>()
            .DistinctBy(project => project.Deciding)
            .ToList();
        var deciding = projects.Select(project => $"{project.Deciding.Place}").ToHashSet();
        var byRepository = projects
            .GroupBy(project => RepositoryOf(project.Deciding.File, ignored))
            .ToDictionary(same => same.Key, same => same.ToList());

        var faults = surveyed.Select(module => module.Error ?? FaultOfPin(module.Project)).OfType<GoShimException>();
        var report = new PlaceReport(
            [],
            [],
            [.. inventory.Unreadable.Values, .. faults.DistinctBy(error => error.Message)]
        );
        foreach (var file in FilesOf(inventory))
        {
            if (Read(file, report) is not [_, ..] places)
                continue;
            var own = ProjectOf(file, ignored);
            var others = byRepository.GetValueOrDefault(RepositoryOf(file.Path, ignored), []);
            report.Places.AddRange(
                places.Select(place => new SurveyedPlace(place, own, others)
                {
                    Decides = deciding.Contains($"{place}"),
                })
            );
        }
        var reported = report.ProjectErrors.Select(error => error.Message).ToHashSet();
        report.FileErrors.RemoveAll(file => reported.Contains(file.Error.Message));
        return report;
    }

    /// <returns>Empty outside any repository.</returns>
    private static string RepositoryOf(string file, IgnoredFiles ignored) =>
        ignored.RepositoryOf(Path.GetDirectoryName(file)) ?? "";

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

    private ProjectToolchain? ProjectOf(FoundFile file, IgnoredFiles ignored)
    {
        var own = modules.AsCommitted(new(file.Folder, file.Folder), ignored).Project;
        return own is not null && RepositoryOf(own.Deciding.File, ignored) == RepositoryOf(file.Path, ignored)
            ? own
            : null;
    }

    /// <summary>
    /// The inventory's files, and those that GitLab's include. Containerfile is often a link to Dockerfile, and the two
    /// are then one file.
    /// </summary>
    private List<FoundFile> FilesOf(Inventory inventory)
    {
        static bool IsLink(FoundFile file) => new FileInfo(file.Path).LinkTarget is not null;
        var seen = inventory
            .Files.Where(file => !IsLink(file))
            .Select(file => FileReader.RealPath(file.Path))
            .ToHashSet();
        var files = inventory.Files.FindAll(file => !IsLink(file) || seen.Add(FileReader.RealPath(file.Path)));
        for (var index = 0; index < files.Count; index++)
        {
            if (files[index].Format != PlaceFormat.GitLab)
                continue;
            var root = inventory.Ignored.RepositoryOf(files[index].Folder) ?? inventory.Top;
            var included = reader
                .IncludedBy(files[index].Path, root)
                .Where(path => seen.Add(FileReader.RealPath(path)));
            files.AddRange(included.Select(path => new FoundFile(path, PlaceFormat.GitLab)));
        }
        return files;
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
