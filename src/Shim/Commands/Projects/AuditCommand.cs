using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Audit;
using GoShim.Core.Places;
using GoShim.Core.Reports;
using GoShim.Core.Resolving;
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
            "[FILE|VERSION...]",
            "List the known vulnerabilities of each Go that is named in or below this folder; exit with 1 for any",
            "audit --recursive",
            Run
        )
        {
            Flags = [All, Flag.Recursive, Flag.Json],
            Details = () => "FILE is a program that Go has built, and VERSION is a release of Go or a series.\n",
        };

    private static int Run(Invocation call)
    {
        bool[] scopes = [call.Has(All), call.Has(Flag.Recursive), call.Operands.Count > 0];
        if (scopes.Count(isGiven => isGiven) > 1)
            throw call.Misuse("--all, --recursive and operands each say what to audit, so give only one");
        if (call.Has(Flag.Recursive))
            return AuditAllRepositories(call);
        if (call.Has(All))
            return AuditInstalled(call);
        return call.Operands.Count > 0 ? AuditOperands(call) : AuditWorkingFolder(call);
    }

    private static int AuditAllRepositories(Invocation call)
    {
        var audit = call.Parts.ProjectAuditor.Run(Inventory.OfAllBelow(call.Project.Start));
        var exitCode = Report(call, [], audit);
        var advice = new AuditAdvice(call.Parts.Advisor, upgrade: "goshim upgrade --recursive --pin");
        advice.On(audit).ForEach(call.Terminal.Notice);
        return exitCode;
    }

    private static int AuditInstalled(Invocation call)
    {
        var installed = call.Parts.Store.Installed().Select(each => AuditSubject.Of(each.Name, each.Version));
        var audits = installed.Select(subject => new ToolchainAudit(call.Parts.Auditor.Audit(subject))).ToList();
        return audits.Count == 0 ? ReportNothing(call, "no toolchain is installed\n") : Report(call, audits);
    }

    private static int AuditOperands(Invocation call)
    {
        var ofEach = call.Batch.Collect(call.Operands, operand => AuditOperand(call, operand));
        return ofEach.Count == 0 ? ReportNothing(call, "") : Report(call, [.. ofEach.SelectMany(audits => audits)]);
    }

    private static List<ToolchainAudit> AuditOperand(Invocation call, string operand)
    {
        var auditor = call.Parts.Auditor;
        var path = call.FullPath(operand);
        if (File.Exists(path))
            return BuiltProgram
                .ToolchainsOf(path)
                .ConvertAll(subject => new ToolchainAudit(auditor.Audit(subject), operand));
        if (Request.TryParse(operand) is { IsForeign: false } request)
            return [new(auditor.Audit(auditor.RequireSubjectFor(request)))];
        if (Directory.Exists(path))
            throw new GoShimException($"{operand} is a folder", "run `goshim audit` in it, or name the programs in it");
        throw new GoShimException($"{Wording.Quote(operand)} is neither a file nor a Go version", "check the spelling");
    }

    private static int AuditWorkingFolder(Invocation call)
    {
        var resolver = call.Parts.Resolver;
        var decision = resolver.DespiteOldest(resolver.DecideHere(Access.Query), Access.Query);
        var resolution = decision.RequireWinner();
        var here = call.Parts.Auditor.Audit(AuditSubject.Of(resolution.Name, resolution.Version));
        var audit = call.Parts.ProjectAuditor.Run(Inventory.OfWorkingFolder(call.Project));
        if (call.Project.Root != call.Project.Start)
            audit.Omissions.Add(
                new(call.Project.Root, "the rest of the repository, which `goshim audit` covers from its top")
            );
        var exitCode = Report(call, [new(here)], audit);

        var own = decision.Refusal is null && here.IsVulnerable ? call.Parts.Advisor.On(resolution) : null;
        if (decision.Refusal is { } refusal)
            call.Terminal.Warn(refusal.Message, refusal.Hint);
        if (own is not null)
            call.Terminal.Notice(own.Remedy.Text);
        var others = audit with { Modules = audit.Modules.FindAll(module => module.Report != here) };
        new AuditAdvice(call.Parts.Advisor, Advisor.RaisePin)
            .On(others, alreadyAdvised: own?.Command)
            .ForEach(call.Terminal.Notice);
        return exitCode;
    }

    private static int ReportNothing(Invocation call, string text) =>
        call.Report(text, _ => new JsonArray(), same => same);

    private static int Report(Invocation call, List<ToolchainAudit> toolchains, ProjectAudit? projects = null)
    {
        var output = new AuditOutput(toolchains, projects, projects is null ? "" : call.Project.Start)
        {
            DatabaseDate = call.Parts.Auditor.DatabaseDate,
            NotChecked = [.. call.Parts.Auditor.NotChecked],
        };
        var outcome = call.Report(output, all => all.ToJson(), all => all.ToText());
        var reports = toolchains.Select(each => each.Report).Concat(projects?.Reports ?? []);
        return reports.Any(report => report.IsVulnerable) || projects?.Failures > 0 ? ExitCode.Failed : outcome;
    }
}
