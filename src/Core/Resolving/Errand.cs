using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>What the default may have to do for a module, because the module's own Go is not sure to.</summary>
/// <param name="Own">The version of that Go or, until it is installed, the most that it could be.</param>
internal sealed record Errand(ModuleChoice Module, GoVersion Own, List<Need> Unmet)
{
    /// <summary>True if the module's own Go could not do the call at all.</summary>
    public bool IsEssential => !Module.IsExact && Module.Minimum?.CompareTo(Own) > 0;

    /// <summary>Why, when it is essential.</summary>
    public string Why => Unmet.First(need => need is LeastGoNeed least && least.Since == Module.Minimum).Explain();

    /// <param name="own">Null for a Go of the user's own that does not say how new it is.</param>
    /// <returns>Null for nearly every call: the module's Go does it, and the default need not be looked at.</returns>
    public static Errand? For(ModuleChoice module, GoVersion? own)
    {
        if (own is null)
            return null;
        List<Need> unmet = module.IsExact ? [] : [.. module.Needs.Where(need => !need.IsMetBy(own))];
        return unmet.Count > 0 || module.IsOnlyMinimum ? new(module, own, unmet) : null;
    }

    /// <returns>Why a default of this version runs; null if it is not to.</returns>
    public string? WhyFor(GoVersion byDefault)
    {
        if (Module.Minimum?.CompareTo(byDefault) > 0 || Module.Needs.Any(need => IsLostTo(byDefault, need)))
            return null;
        if (IsEssential)
            return Why;
        if (Module.IsOnlyMinimum)
            return $"{Module.Reason} needs only go {Module.Minimum} or newer";
        return byDefault > Own ? Unmet.Find(need => need.Prefers(byDefault, Own))?.Explain() : null;
    }

    /// <summary>True if the default has dropped a name which the Go that would otherwise run has.</summary>
    private bool IsLostTo(GoVersion byDefault, Need need)
    {
        var otherwise = IsEssential ? Module.Minimum! : Own;
        return need.IsDroppedBy(byDefault) && need.IsMetBy(otherwise) && !need.IsDroppedBy(otherwise);
    }
}
