using GoShim.Core.Configuration;
using GoShim.Core.Resolving;
using GoShim.Core.Selection;
using static GoShim.Core.GoShimException;

namespace GoShim.Core.Diagnosis;

/// <summary>Checks what decides which toolchain runs.</summary>
public sealed class SelectionChecks(
    ModuleFinder modules,
    Selector selector,
    ToolchainResolver resolver,
    ProjectToolchains projects,
    Advisor advisor,
    MiseDisagreement mise,
    OtherManagers managers,
    GoEnvironment go,
    TrackedEnvironment environment
)
{
    internal string GoRootIsUnset()
    {
        if (go["GOROOT"] is not { Text: var root } setting)
            return "not set";
        var manager = managers.OwnerOf(root);
        var whose = manager is null ? "" : $", which belongs to {manager.Name}";
        throw new GoShimException(
            $"{setting.Place} is set to {root}{whose}; goshim overrides it for `go`, "
                + "but editors and linters will pair it with the wrong toolchain",
            setting.FromFile
                ? "delete that line"
                : manager?.GoRootFix ?? "unset GOROOT, and take it out of your shell's profile"
        );
    }

    internal string NothingOverridesProjects()
    {
        const string Variable = Selector.Variable;
        if (modules.CallIn().GoToolchain is { Forced: not null, Value: var value })
        {
            var undo = value.FromFile ? "run `go env -u GOTOOLCHAIN`" : "unset GOTOOLCHAIN";
            throw new GoShimException($"{value.Place} is {value.Text}, which overrides every project", undo);
        }
        if (environment.Variable(Variable) is { } forced)
            throw new GoShimException($"{Variable} is {forced}, which overrides every project", $"unset {Variable}");
        return $"neither GOTOOLCHAIN nor {Variable} overrides projects";
    }

    // The next three ignore errors, because FolderIsInOrder reports them.
    internal Advice? AdviceHere() => IgnoringErrors(() => advisor.On(resolver.DecideHere(Access.Local).Winner));

    internal string? StaleLockHere() =>
        IgnoringErrors(() =>
            projects.Of(selector.SelectIn())?.Lock is { File.Release: not null, Stale: { } problem } status
                ? $"{problem}, so it is ignored; {status.Remedy ?? "run `goshim lock`"}"
                : null
        );

    internal string? MiseDisagreementHere() =>
        IgnoringErrors(() => mise.In(modules.StartFolder(), selector.SelectIn()));

    internal string FolderIsInOrder()
    {
        var choice = selector.SelectIn();
        var project = projects.Of(choice);
        if (project?.CancelledBump is { } cancelled)
            throw cancelled;
        if (project?.Lock is { Stale: { } stale } status && stale == status.TooOldForModule)
            throw new GoShimException(stale, status.Remedy);

        var winner = resolver.DecideHere(Access.Check).RequireWinner();
        if (winner.Version is { } version && choice.UnmetModuleRequirement(version) is { } unmet)
        {
            var fix = winner.Candidate.IsFallback
                ? "goshim install"
                : Advisor.ToMeet(unmet, modules.CallIn(), choice, version);
            throw new GoShimException($"{choice.Reason} gets {winner.Name}, but {unmet}", $"run `{fix}`");
        }
        var note = winner.Candidate.Role == CandidateRole.Primary ? "" : $"; {winner.Note}";
        return $"{choice.Request}, from {choice.Reason}{note}";
    }
}
