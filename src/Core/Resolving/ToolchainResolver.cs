using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Selection;
using GoShim.Core.Tracing;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>How far the resolver may go to find out whether a candidate is available.</summary>
public enum Access
{
    /// <summary>It only looks at this machine, as `list` does.</summary>
    Local,

    /// <summary>It may ask the sources, and downloads no toolchain, as `why` and `lock` do.</summary>
    Query,

    /// <summary>The same, and it requires that a launch could install the winner, as `doctor` does.</summary>
    Check,

    /// <summary>It installs the winner, as a launch does.</summary>
    Install,
}

/// <summary>
/// Runs a plan: tries its candidates in order until one wins. Every command decides through this loop.
/// </summary>
public sealed class ToolchainResolver(
    ModuleFinder modules,
    Selector selector,
    ToolchainPlan plans,
    CandidateTrial trial,
    Settings settings,
    TrackedEnvironment environment,
    IReporter reporter
)
{
    /// <summary>Decides which Go runs a call.</summary>
    public Decision Decide(GoCall call, Access access) => Decide(call, selector.Select(call), access);

    public Decision Decide(GoCall call, Choice choice, Access access) =>
        Run(plans.ForLaunch(call, choice), access, BuildProbe.OfPackage(call, access, environment));

    /// <summary>Decides which Go runs a plain `go` in the working folder.</summary>
    public Decision DecideHere(Access access) => Decide(modules.CallIn(), access);

    public Decision DecideExactly(Choice choice, Access access) => Run(plans.Exactly(choice), access);

    /// <param name="folder">Null for the working folder.</param>
    public Decision DecideExactlyIn(string? folder) => DecideExactly(selector.SelectIn(folder), Access.Query);

    public Resolution DecideNewLock(ProjectToolchain project) =>
        Run(plans.ForNewLock(project), Access.Query).RequireWinner();

    public Resolution DecideAtLeast(GoVersion least, string askedBy) =>
        Run(plans.AtLeast(least, askedBy), Access.Query).RequireWinner();

    /// <summary>
    /// For a command that describes a toolchain: if the `oldest` setting has stopped a decision, finds the toolchain
    /// that it forbids. Any other decision is returned as it is.
    /// </summary>
    public Decision DespiteOldest(Decision decision, Access access)
    {
        if (decision.Error is not BelowOldestException refusal)
            return decision;
        var waived = decision.Lost[^1].Candidate.Choice with { OldestRule = OldestRule.Waived };
        return DecideExactly(waived, access) with { Refusal = refusal };
    }

    /// <summary>Installs one candidate, if it is missing. Nothing can take its place.</summary>
    public Resolution Install(Candidate candidate) => Run([candidate], Access.Install).RequireWinner();

    /// <summary>Tries a tool with the project's Go, and then with a newer Go for as long as it asks for one.</summary>
    public Resolution Fit(Resolution own, BuildProbe probe)
    {
        var installed = new InstalledCandidate(own.Choice, () => own.Toolchain);
        return Run([installed], Access.Install, probe).RequireWinner();
    }

    private Decision Run(IEnumerable<Candidate> plan, Access access, BuildProbe? probe = null)
    {
        var decision = FirstWinner(plan, access);
        while (decision.Winner is { Toolchain: { } toolchain } winner && probe?.Try(winner) is { } least)
        {
            if (!toolchain.IsOlderThan(least))
                break;
            DebugLog.Current?.Write($"{winner.Name} lost ({Losses.TooOldToBuild}): {probe.Name} needs go {least}");
            Attempt[] lost = [.. decision.Lost, new(winner.Candidate, Losses.TooOldToBuild)];
            var next = FirstWinner(plans.InPlaceOf(winner, least, probe.Name), access);
            decision = next with { Lost = [.. lost, .. next.Lost] };
        }
        return decision;
    }

    private Decision FirstWinner(IEnumerable<Candidate> plan, Access access)
    {
        // A mistake in config.toml stops every launch alike, whichever settings this one goes on to use.
        settings.RequireReadable();
        List<Attempt> lost = [];
        using var remaining = new RemainingPlan(plan);
        while (remaining.TakeNext() is { } candidate)
        {
            if (!IsNext(candidate, lost))
                continue;
            foreach (var warning in candidate.Warnings)
                reporter.Warn(warning.Message, warning.Hint);

            var (winner, attempt) = trial.Try(candidate, remaining, access);
            DebugLog.Current?.Write($"candidate {candidate.Describe()}: {OutcomeOf(winner, attempt)}");
            if (winner is not null)
                return Announce(winner, lost, remaining, access);
            if (attempt is null)
                continue;
            lost.Add(attempt);
            if (attempt.Loss is Losses.Damaged or Losses.NeedsNetwork)
                break;
        }
        AddAdvice(lost[^1]);
        return new(Winner: null, lost);
    }

    private static string OutcomeOf(Resolution? winner, Attempt? attempt)
    {
        if (winner is not null)
            return $"{winner.Name} wins";
        if (attempt is null)
            return "none is installed";
        var detail = attempt.Error?.Message ?? attempt.Found ?? "its release is not known";
        return $"lost ({attempt.Loss}): {detail}";
    }

    private static bool IsNext(Candidate candidate, List<Attempt> lost)
    {
        if (lost is [.., var previous])
            return candidate.Follows(previous.Candidate, previous.Loss);
        return !candidate.IsFallback;
    }

    private Decision Announce(Resolution winner, List<Attempt> lost, RemainingPlan remaining, Access access)
    {
        var cause = lost.FindLast(attempt => attempt.Error is not null);
        if (winner.Candidate.Role == CandidateRole.Newer)
            winner = winner with { Note = $"using {winner.Name}, because {winner.Candidate.Why}" };
        else if (cause is not null && winner.Candidate.Role != CandidateRole.Primary)
            winner = winner with { Note = FallbackNote(winner, cause) };
        if (access is Access.Query or Access.Install)
        {
            // A failed check is always reported, even when another toolchain can run.
            foreach (var error in lost.Select(attempt => attempt.Error).Where(IsFailedCheck))
                reporter.Warn(error!.Message, error.Hint);
            if (winner.Candidate.Role != CandidateRole.Primary)
                reporter.Notice(winner.Note!);
        }
        if (winner.Toolchain is not null)
            return new(winner, lost);
        var ifNotInstalled = settings.IsOn(Setting.AutoInstall) ? Losses.InstallFailed : Losses.AutoInstallOff;
        return new(winner, lost) { Fallbacks = remaining.NamesAfter(ifNotInstalled) };
    }

    private static bool IsFailedCheck(GoShimException? error) =>
        error is SourceException { Kind: SourceFailure.Rejected };

    private static string FallbackNote(Resolution winner, Attempt cause)
    {
        var problem = SourceException.CauseOf(cause.Error!).Split('\n')[0];
        if (winner.Candidate.Role == CandidateRole.Repair)
            return $"using {winner.Name} for this command, because {problem}";
        return $"using {winner.Name}, because {cause.RequestText} is not available: {problem}";
    }

    private static void AddAdvice(Attempt last)
    {
        if (last.Error is not { } error || last.Loss == Losses.Damaged)
            return;
        // Another Go is no way around a full disk or a failed check.
        var isFaultOfFile =
            last.Candidate.Choice.Reason.IsModuleFile
            && last.Loss is Losses.NoSuchRelease or Losses.Refused or Losses.NotOnThisMachine
            && error is not BelowOldestException;
        string?[] parts = [last.Candidate.FailureContext, error.Hint, isFaultOfFile ? ModuleChoice.HowToBypass : null];
        error.Hint = string.Join("; ", parts.OfType<string>());
    }
}
