using GoShim.Core.Audit;
using GoShim.Core.Places;
using GoShim.Core.Resolving;

namespace GoShim.Core.Reports;

/// <param name="Report">Null if the module has an error.</param>
public sealed record ModuleAudit(SurveyedModule Surveyed, AuditReport? Report)
{
    /// <summary>True for the Go that the committed files select, where another one runs on this machine.</summary>
    public bool IsOfCommit { get; init; }
}

/// <param name="Disagrees">True if its project has another Go.</param>
public sealed record PlaceAudit(Place Place, AuditReport Report, bool Disagrees);

/// <param name="Errors">The files with places that cannot be read. A module has its own error.</param>
public sealed record ProjectAudit(
    List<ModuleAudit> Modules,
    List<PlaceAudit> Places,
    List<FileError> Errors,
    List<Omission> Omissions
)
{
    public IEnumerable<AuditReport> Reports =>
        Modules.Select(module => module.Report).OfType<AuditReport>().Concat(Places.Select(place => place.Report));

    public int Failures => Errors.Count + Modules.Count(module => module.Report is null);
}

/// <summary>`goshim audit`: audits what runs here, what the committed files select, and every other place.</summary>
public sealed class ProjectAuditor(ModuleSurvey modules, PlaceSurvey places, Auditor auditor)
{
    private const string NotPublished = "no source lists such a Go";

    public ProjectAudit Run(Inventory inventory)
    {
        var audit = new ProjectAudit([], [], [], [.. inventory.Omissions]);
        audit.Modules.AddRange(modules.Of(inventory).Select(AuditWhatRuns));
        var committed = modules.AsCommitted(inventory);
        AddCommitted(committed, audit);
        AddCommitted([.. committed.Select(modules.WithoutUntrackedFiles).OfType<SurveyedModule>()], audit);

        var report = places.Of(inventory, committed);
        audit.Errors.AddRange(report.FileErrors);
        foreach (var place in report.Places.Where(each => !each.Decides))
            AddPlace(place, audit);
        audit.Omissions.AddRange(RepositoriesWithoutGit(inventory));
        return audit;
    }

    /// <summary>Only a go.work or a pin file can hide what the other files select.</summary>
    private static IEnumerable<Omission> RepositoriesWithoutGit(Inventory inventory) =>
        inventory
            .Files.Where(file => file.Format == PlaceFormat.Pin || Path.GetFileName(file.Path) == "go.work")
            .Select(file => inventory.Ignored.RepositoryOf(file.Folder))
            .OfType<string>()
            .Distinct()
            .Where(repository => !inventory.Ignored.AreKnownIn(repository))
            .Select(repository => new Omission(
                repository,
                "which files are committed, because git cannot be run there"
            ));

    /// <summary>Before 1.21 a go line is only advice, so the commit leaves the choice to each machine.</summary>
    private static bool SelectsGo(ProjectToolchain project) =>
        !project.HasOnlyGoLine || project.Committed.Floor!.CanSwitch;

    /// <summary>An installed patch stands for its series, because the newest has no more vulnerabilities.</summary>
    private static bool Covers(AuditReport? ofWhatRuns, AuditSubject committed, ProjectToolchain project)
    {
        var runs = ofWhatRuns?.Subject.Version;
        return project.Committed.Fixed is null ? runs?.Series == committed.Version.Series : runs == committed.Version;
    }

    private ModuleAudit AuditWhatRuns(SurveyedModule module)
    {
        if (module is not { Error: null, Resolution: { } resolution })
            return new(module, Report: null);
        if (resolution.Version is { } version)
            return new(module, auditor.Audit(new(resolution.Name, version)));
        return new(module with { Error = AuditSubject.UnknownVersion(resolution.Name) }, Report: null);
    }

    private void AddCommitted(List<SurveyedModule> committed, ProjectAudit audit)
    {
        var here = audit.Modules.ToLookup(each => each.Surveyed.Module.Name);
        foreach (var module in committed)
        {
            var own = here[module.Module.Name].FirstOrDefault();
            if (module.Error is not null && own?.Surveyed.Error is null)
                audit.Modules.Add(new(module, Report: null) { IsOfCommit = true });
            if (module.Project is not { } project || !SelectsGo(project))
                continue;
            var subject = auditor.SubjectFor(project.Committed);
            if (subject is not null && !Covers(own?.Report, subject, project))
                audit.Modules.Add(new(module, auditor.Audit(subject)) { IsOfCommit = true });
        }
    }

    private void AddPlace(SurveyedPlace surveyed, ProjectAudit audit)
    {
        var place = surveyed.Place;
        if (place.Kind == PlaceKind.GoLine)
            return;
        if (place.IsInMatrix)
        {
            audit.Omissions.Add(new($"{place}", "a matrix"));
            return;
        }
        var subject = place.Request is null ? null : auditor.SubjectFor(place.Request);
        var report = subject is null ? null : auditor.Audit(subject);
        // The tag beside a digest can show that an image is vulnerable, but not that it is safe. So can a mistyped one.
        var isCertain = place.Doubt is null && subject is not null && !auditor.IsUnpublished(subject);
        if (report is not null && (isCertain || report.IsVulnerable))
            audit.Places.Add(new(place, report, Disagrees: surveyed.Disagreement is not null));
        else
            audit.Omissions.Add(new($"{place}", place.Doubt ?? NotPublished));
    }
}
