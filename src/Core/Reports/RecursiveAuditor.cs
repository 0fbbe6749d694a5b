using GoShim.Core.Audit;

namespace GoShim.Core.Reports;

/// <param name="Report">Null if the module has an error.</param>
public sealed record ModuleAudit(SurveyedModule Surveyed, AuditReport? Report)
{
    public bool IsVulnerable => Report?.Findings.Count > 0;
}

/// <summary>`goshim audit --recursive`: audits each distinct toolchain once, however many modules use it.</summary>
public sealed class RecursiveAuditor(ModuleSurvey survey, Auditor auditor)
{
    public List<ModuleAudit> Run(string top)
    {
        var modules = survey.Below(top).ConvertAll(RequireVersion);
        var subjects = modules.Select(SubjectOf).OfType<AuditSubject>().Distinct().ToList();
        var reports = subjects.Zip(auditor.Audit(subjects)).ToDictionary();
        return modules.ConvertAll(module => new ModuleAudit(
            module,
            SubjectOf(module) is { } subject ? reports[subject] : null
        ));
    }

    private static SurveyedModule RequireVersion(SurveyedModule module)
    {
        var error = module.Resolution is { Version: null } unknown ? Auditor.UnknownVersion(unknown.Name) : null;
        return module with { Error = error ?? module.Error };
    }

    private static AuditSubject? SubjectOf(SurveyedModule module) =>
        module is { Error: null, Resolution: { } resolution } ? new(resolution.Name, resolution.Version) : null;
}
