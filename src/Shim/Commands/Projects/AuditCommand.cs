using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Audit;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class AuditCommand
{
    private static readonly Flag All = new("all", "Audit every installed toolchain");

    public static CommandSpec Spec =>
        new(
            "audit",
            "",
            "List the known vulnerabilities of this folder's toolchain; exit with 1 if there are any",
            "audit --all",
            Run
        )
        {
            Flags = [All, Flag.Json],
        };

    private sealed record Report(string Name, GoVersion Version, bool? Supported, List<Finding> Findings);

    private static int Run(Invocation call)
    {
        var engine = call.Engine;
        var database = new VulnerabilityDatabase(engine.Settings.AddressOf(Setting.VulnDB), engine.Fetcher);
        var subjects = Subjects(call);
        var support = subjects.Count == 0 ? null : SupportOrNone(engine);
        var reports = subjects.ConvertAll(subject => new Report(
            subject.Name,
            subject.Version,
            support?.Covers(subject.Version),
            database.FindingsFor(subject.Version)
        ));
        call.Report(
            () => Json.Array(reports, ToJson),
            () =>
                reports.Count == 0
                    ? "no toolchain is installed\n"
                    : string.Join('\n', reports.Select(report => ToText(report, support)))
        );
        return reports.Exists(report => report.Findings.Count > 0) ? ExitCode.Failed : ExitCode.Done;
    }

    private static List<(string Name, GoVersion Version)> Subjects(Invocation call)
    {
        if (call.Has(All))
            return [.. call.Engine.Store.Installed().Select(toolchain => (toolchain.Name, toolchain.Version!))];
        var resolution = call.Engine.Resolver.Resolve(call.Engine.SelectorAt());
        return
        [
            (
                resolution.Name,
                resolution.Version
                    ?? throw new GoShimException(
                        $"{resolution.Name} does not say which release it is, so it cannot be audited",
                        "audit a release, with GOSHIM_TOOLCHAIN=VERSION"
                    )
            ),
        ];
    }

    private static Support? SupportOrNone(Engine engine)
    {
        try
        {
            return new(engine.Catalog.Releases());
        }
        catch (SourceException failure)
        {
            engine.Reporter.Warn($"cannot tell which series are supported: {failure.Cause}");
            return null;
        }
    }

    private static string ToText(Report report, Support? support)
    {
        var status = report.Supported switch
        {
            null => "",
            true => $"; {report.Version.Series} is supported",
            false =>
                $"; {report.Version.Series} is no longer supported (the oldest that is: {support!.OldestSupported})",
        };
        var count = report.Findings.Count switch
        {
            0 => "no known vulnerabilities",
            1 => "1 known vulnerability",
            var many => $"{many} known vulnerabilities",
        };
        var rows = report.Findings.Select(finding =>
            new[]
            {
                finding.Id,
                finding.FixedIn is null ? "no fix yet" : $"fixed in {finding.FixedIn}",
                finding.Summary
                    + (finding.Platforms.Count > 0 ? $" (only on {string.Join(", ", finding.Platforms)})" : ""),
            }
        );
        var advice = report.Findings.Max(finding => finding.FixedIn) is { } fix
            ? $"  The oldest release with all those fixes is {fix}.\n"
            : "";
        return $"{report.Name}: {count}{status}\n{Table.Of(rows, "  ")}{advice}";
    }

    private static JsonObject ToJson(Report report) =>
        new()
        {
            ["toolchain"] = report.Name,
            ["version"] = $"{report.Version}",
            ["supported"] = report.Supported,
            ["findings"] = Json.Array(report.Findings, finding => new JsonObject
            {
                ["id"] = finding.Id,
                ["summary"] = finding.Summary,
                ["aliases"] = Json.Array(finding.Aliases),
                ["fixed_in"] = finding.FixedIn?.ToString(),
                ["platforms"] = Json.Array(finding.Platforms),
            }),
        };
}
