using GoShim.Core;
using GoShim.Core.Audit;
using GoShim.Core.Places;
using GoShim.Core.Reports;
using GoShim.Core.Resolving;
using GoShim.Core.Text;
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
            return Report(call, [], call.Parts.ProjectAuditor.Run(Inventory.OfAllBelow(call.Project.Start)));
        if (call.Operands.Count > 0)
            return Report(
                call,
                [.. call.Batch.Collect(call.Operands, operand => AuditOperand(call, operand)).SelectMany(each => each)]
            );
        if (!call.Has(All))
            return AuditWorkingFolder(call);
        var installed = call.Parts.Store.Installed().Select(each => AuditSubject.Of(each.Name, each.Version));
        return Report(call, [.. installed.Select(subject => new ToolchainAudit(call.Parts.Auditor.Audit(subject)))]);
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
        if (decision.Refusal is { } refusal)
            call.Terminal.Warn(refusal.Message, refusal.Hint);
        return Report(
            call,
            [new(here)],
            audit,
            decision.Refusal is null && here.IsVulnerable ? call.Parts.Advisor.On(resolution) : null
        );
    }

    /// <param name="advice">For the working folder's Go.</param>
    private static int Report(
        Invocation call,
        List<ToolchainAudit> toolchains,
        ProjectAudit? projects = null,
        Advice? advice = null
    )
    {
        if (toolchains.Count == 0 && projects is null)
            return call.ReportList(
                toolchains,
                _ => JsonWriting.Array([]),
                _ => call.Has(All) ? "no toolchain is installed\n" : ""
            );
        var auditor = call.Parts.Auditor;
        var output = new AuditOutput(toolchains, projects, projects is null ? "" : call.Project.Start)
        {
            DatabaseDate = auditor.DatabaseDate,
            NotChecked = [.. auditor.NotChecked],
        };
        var outcome = call.Report(output, all => all.ToJson(), all => all.ToText());
        if (advice is not null)
            call.Terminal.Notice(advice.Remedy.Text);
        if (projects is not null)
            Advise(call, projects, toolchains.FirstOrDefault()?.Report, advice);
        var isVulnerable = toolchains
            .Select(each => each.Report)
            .Concat(projects?.Reports ?? [])
            .Any(report => report.IsVulnerable);
        return isVulnerable || projects?.Failures > 0 ? ExitCode.Failed : outcome;
    }

    /// <param name="here">The report that <paramref name="given"/> is about.</param>
    private static void Advise(Invocation call, ProjectAudit audit, AuditReport? here, Advice? given)
    {
        var modules = audit.Modules.FindAll(module => module.Report is { IsVulnerable: true } && module.Report != here);
        var vulnerable = audit.Places.FindAll(place => place.Report.IsVulnerable);
        var places = vulnerable.FindAll(each => each.Place is { IsEditable: true, IsKept: false });
        if (places.Count < vulnerable.Count)
            call.Terminal.Notice(
                "goshim edits no place that is marked as deliberate or fixed by digest; change it yourself"
            );
        if (modules.Exists(module => module.IsOfCommit))
            call.Terminal.Notice("if a go.work or a pin file here is meant for everyone, add it to git");
        var reports = modules.Select(module => module.Report!).Concat(places.Select(place => place.Report));
        var upgrade = call.Has(Flag.Recursive) ? "goshim upgrade --recursive --pin" : Advisor.RaisePin;
        if (reports.Any(report => report.IsSupported != false) && given?.Command != upgrade)
            call.Terminal.Notice($"`{upgrade}` moves each to the newest patch of its series");
        var ofModules = modules.Select(module =>
            call.Parts.Advisor.On(
                module.Surveyed.Resolution?.Release ?? new(module.Report!.Subject.Version),
                module.Surveyed.Choice
            )
        );
        foreach (
            var remedy in ofModules
                .Where(each => each?.IsUnsupported == true)
                .Select(each => each!.Remedy.Text)
                .Distinct()
        )
            call.Terminal.Notice($"an unsupported series gets no fixes; in such a module, {remedy}");
        foreach (
            var disagrees in places
                .Where(place => place.Report.IsSupported == false)
                .Select(place => place.Disagrees)
                .Distinct()
        )
        {
            var command = disagrees ? "goshim pin --everywhere" : "goshim pin stable --everywhere";
            call.Terminal.Notice($"an unsupported series gets no fixes; to move such a place, run `{command}`");
        }
    }
}
