using GoShim.Core.Network;
using GoShim.Core.Sources;
using GoShim.Core.Versions;

namespace GoShim.Core.Audit;

/// <summary>A toolchain to audit. The version is null if it is unknown.</summary>
public sealed record AuditSubject(string Name, GoVersion? Version);

/// <param name="Support">Null if no source could say which series are supported.</param>
public sealed record AuditReport(string Name, GoVersion Version, Support? Support, IReadOnlyList<Finding> Findings)
{
    public bool? IsSupported => Support?.Covers(Version);

    /// <summary>The oldest release that has all the available fixes.</summary>
    public GoVersion? AllFixedIn => Findings.Max(finding => finding.FixedIn);
}

/// <summary>Finds toolchains' known vulnerabilities, and whether they still get fixes.</summary>
public sealed class Auditor(VulnerabilityDatabase database, Catalog catalog, IReporter reporter)
{
    public static GoShimException UnknownVersion(string toolchain) =>
        new(
            $"{toolchain} does not say which release it is, so it cannot be audited",
            "audit a release, with GOSHIM_TOOLCHAIN=VERSION"
        );

    public List<AuditReport> Audit(List<AuditSubject> subjects)
    {
        if (subjects.Find(subject => subject.Version is null) is { } unknown)
            throw UnknownVersion(unknown.Name);
        var support = subjects.Count == 0 ? null : SupportOrNone();
        return subjects.ConvertAll(subject => ReportOn(subject.Name, subject.Version!, support));
    }

    private AuditReport ReportOn(string name, GoVersion version, Support? support) =>
        new(name, version, support, database.FindingsFor(version));

    private Support? SupportOrNone()
    {
        try
        {
            return new(catalog.Releases());
        }
        catch (SourceException failure)
        {
            reporter.Warn($"cannot tell which series are supported: {failure.Cause}");
            return null;
        }
    }
}
