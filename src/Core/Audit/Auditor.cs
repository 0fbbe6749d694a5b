using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Audit;

/// <summary>A Go to audit.</summary>
public sealed record AuditSubject(string Name, GoVersion Version)
{
    /// <summary>
    /// True if no source lists the series. The version is then above all of its patches, and so has only the
    /// vulnerabilities that none of them fixes.
    /// </summary>
    public bool IsWholeSeries { get; init; }

    public bool IsMicrosoft => Name.Contains("microsoft", StringComparison.Ordinal);

    /// <param name="version">Null for a toolchain that does not state one.</param>
    public static AuditSubject Of(string name, GoVersion? version) => new(name, version ?? throw UnknownVersion(name));

    public static GoShimException UnknownVersion(string name) =>
        new(
            $"{name} does not say which release it is, so it cannot be audited",
            "audit a release, with `goshim audit VERSION`"
        );
}

/// <param name="Support">Null if no source could say which series are supported.</param>
public sealed record AuditReport(AuditSubject Subject, Support? Support, IReadOnlyList<Finding> Findings)
{
    public string Name => Subject.Name;

    public string Version => Subject.IsWholeSeries ? $"{Subject.Version.Series}" : $"{Subject.Version}";

    public bool IsVulnerable => Findings.Count > 0;

    public bool? IsSupported => Support?.Covers(Subject.Version);

    /// <summary>The oldest release that has all the available fixes.</summary>
    public GoVersion? AllFixedIn => Findings.Max(finding => finding.FixedIn);
}

/// <summary>Finds the known vulnerabilities of a Go, and whether it still gets fixes. Each is looked up once.</summary>
public sealed class Auditor(VulnerabilityDatabase database, Catalog catalog)
{
    private readonly Dictionary<AuditSubject, AuditReport> reports = [];
    private SourceException? listingFailure;

    /// <summary>Null if the database does not say when it last changed.</summary>
    public DateOnly? DatabaseDate => database.Modified();

    /// <summary>What the reports so far do not cover.</summary>
    public IEnumerable<string> NotChecked
    {
        get
        {
            yield return "dependencies; `govulncheck ./...` checks those";
            if (reports.Keys.Any(subject => subject.IsMicrosoft))
                yield return "the crypto back ends of Microsoft's build, which the database lists as other modules";
            if (listingFailure is not null)
                yield return $"which series are supported, and their newest patches: {listingFailure.Cause}";
        }
    }

    /// <summary>Empty if no source can list them.</summary>
    private IReadOnlyList<GoRelease> Published => field ??= ListReleases();

    private Support? Support => field ??= Published.Count == 0 ? null : new(Published);

    public AuditReport Audit(AuditSubject subject)
    {
        if (!reports.TryGetValue(subject, out var report))
            reports[subject] = report = new(subject, Support, database.FindingsFor(subject.Version));
        return report;
    }

    /// <summary>The newest published release that a request allows, whichever one is installed.</summary>
    /// <returns>Null if the sources know nothing of such a Go.</returns>
    public AuditSubject? SubjectFor(Request request)
    {
        if (request.Fixed is { } named)
            return new(named.Name, named.Version);
        if (request is MicrosoftRequest { Upstream: var upstream })
            return SubjectFor(upstream) is { } same ? same with { Name = $"{request}" } : null;
        if (request.Pick(Published) is { } newest)
            return new(newest.Name, newest.Version);
        if (request is not SeriesRequest series || IsAfterAllPublished(series.Series.Floor))
            return null;
        return new($"go{series.Series}", series.Ceiling) { IsWholeSeries = true };
    }

    /// <summary>For a version that the user typed. A slip such as 1.26.120 must not get an all-clear.</summary>
    public AuditSubject RequireSubjectFor(Request request)
    {
        if (SubjectFor(request) is { } subject && !IsUnpublished(subject))
            return subject;
        var release = catalog.RequireExists(request);
        return new(release.Name, release.Version);
    }

    public bool IsUnpublished(AuditSubject subject) => !subject.IsWholeSeries && IsAfterItsSeries(subject.Version);

    private bool IsAfterAllPublished(GoVersion version) =>
        Published.Count > 0 && Published.All(release => release.Version < version);

    private bool IsAfterItsSeries(GoVersion version) =>
        new SeriesRequest(version.Series).Pick(Published) is { } newest
            ? newest.Version < version
            : IsAfterAllPublished(version);

    private IReadOnlyList<GoRelease> ListReleases()
    {
        try
        {
            catalog.BypassCache();
            return catalog.Releases();
        }
        catch (SourceException failure)
        {
            listingFailure = failure;
            return [];
        }
    }
}
