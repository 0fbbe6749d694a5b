using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

// The plans in which the default toolchain may run in place of the one that the folder asks for.
public sealed partial class ToolchainPlan
{
    /// <summary>The module's Go builds the module, and a newer default does what that Go cannot.</summary>
    private IEnumerable<Candidate> ForModule(ModuleChoice module)
    {
        var own = locator.Find(module.Request)?.Version ?? module.Request.Ceiling;
        var takeover = own is null ? null : DefaultTakeover.For(module, own);
        return takeover is null ? ByRequest(module) : WithTakeover(module, takeover);
    }

    private IEnumerable<Candidate> ForRaisedLine(GoLineChoice raised, string why) =>
        ForModule(raised)
            .Select(candidate =>
                candidate.Why is null || raised.IsOnlyMinimum ? candidate with { Why = why } : candidate
            );

    private IEnumerable<Candidate> WithTakeover(ModuleChoice module, DefaultTakeover takeover)
    {
        var byDefault = module.Default.Value;
        if (!IsKnownToBeBefore(byDefault.Request, module.Minimum))
        {
            foreach (var candidate in DefaultThenItsFallbacks(module, byDefault, takeover))
                yield return candidate;
        }

        // The default is too old or too new for this call.
        var rest =
            takeover.Kind == TakeoverKind.Required ? FirstCapableSeries(module, takeover.Why) : ByRequest(module);
        foreach (var candidate in rest)
            yield return candidate;
        if (takeover.IsGuess)
            yield return Requested(module, module.Request) with
            {
                Role = CandidateRole.Fallback,
                OnlyAfter = FallbackRules.DefaultUnavailable,
            };
    }

    private IEnumerable<Candidate> FirstCapableSeries(ModuleChoice module, string why)
    {
        var raised = module with { Request = SeriesRequest.Onwards(module.Minimum!) };
        return WithFirst(ByRequest(raised), first => first with { Why = why, FailureContext = why });
    }

    private IEnumerable<Candidate> DefaultThenItsFallbacks(
        ModuleChoice module,
        Choice byDefault,
        DefaultTakeover takeover
    )
    {
        var isOptional = takeover.Kind == TakeoverKind.Optional;
        yield return DefaultWithin(byDefault, takeover.Accepts, takeover.Why) with
        {
            OnBehalfOf = module,
            IsOptional = isOptional,
        };
        var ofDefault = isOptional ? [] : fallbacks.ForDefault(byDefault, takeover.Accepts);
        foreach (var fallback in ofDefault.Select(fallback => fallback with { OnBehalfOf = module }))
            yield return fallback;

        // A pin above the project is what a minimum go line is to be built with, and a pin has no fallback.
        if (module.IsOnlyMinimum && byDefault.Reason.IsPin)
            yield break;
        yield return Requested(module, module.Request) with
        {
            OnlyAfter = LossesBeforeOwnGo(module, isOptional),
            Role = module.IsOnlyMinimum ? CandidateRole.Fallback : CandidateRole.Primary,
        };
    }

    /// <summary>The ways in which the default may fail, for the module's own Go to run after all.</summary>
    private static Losses LossesBeforeOwnGo(ModuleChoice module, bool isDefaultOptional)
    {
        const Losses NoDefault = Losses.Unresolved | Losses.NotOnThisMachine;
        if (module.IsOnlyMinimum)
            return NoDefault;
        var unavailable = NoDefault | FallbackRules.DefaultUnavailable;
        return isDefaultOptional ? unavailable | Losses.HashMismatch | Losses.Refused : unavailable;
    }

    /// <summary>Reading a dependency's files is no reason to download, so the best installed Go runs.</summary>
    private IEnumerable<Candidate> ForDependency(DependencyChoice choice)
    {
        var minimum = choice.Line?.Minimum;
        var preferred = locator.Find(choice.Default.Request);
        if (preferred is not null && !preferred.IsOlderThan(minimum))
        {
            yield return ageLimit.Violation(preferred.Version, choice) is { } tooOld
                ? new RefusedCandidate(choice, tooOld)
                : new InstalledCandidate(choice.Default, () => preferred);
            yield break;
        }

        // A repository that looks like Go's own source tree is told that it is too old, as any other repository is.
        var allowed = choice.FromRepository ? VersionRange.Any : ageLimit.Allowed;
        Toolchain? FindBest()
        {
            if (locator.Find(choice.Request) is { } requested && allowed.Contains(requested.Version))
                return requested;
            var newEnough = store.InstalledWithin(allowed.From(minimum), Preference.Newest);
            return newEnough.Concat(store.InstalledWithin(allowed, Preference.Newest)).FirstOrDefault() ?? preferred;
        }
        yield return new InstalledCandidate(choice, FindBest)
        {
            Why = "goshim downloads no Go for a folder in the module cache",
        };
        foreach (var candidate in Candidates(choice.Default))
            yield return candidate;
    }

    /// <summary>The default toolchain, if its version is in the range.</summary>
    private Candidate DefaultWithin(Choice byDefault, VersionRange accepts, string why)
    {
        var candidate = Candidates(byDefault).First() with { Accepts = accepts, Why = why };
        if (
            candidate is not RequestCandidate { MovesChannel: false } requested
            || byDefault.Reason.Step != SelectionStep.Default
        )
            return candidate;
        // What the setting last meant is used even if it is not installed. If it is outside the range, asking a source
        // again would put the network into a warm launch.
        var lastMeant = locator.LastResolved(byDefault.Request);
        var isMissing = lastMeant is not null && locator.Find(byDefault.Request) is null;
        return isMissing ? requested with { Request = lastMeant!.Request } : requested;
    }

    private bool IsKnownToBeBefore(Request request, GoVersion? minimum)
    {
        if (minimum is null)
            return false;
        if (request is ChannelRequest)
            return locator.LastResolved(request) is { } last && last.Version < minimum;
        return request.Floor is { } floor && floor.Series.Floor < minimum.Series.Floor;
    }
}
