using GoShim.Core.Selection;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

internal enum TakeoverKind
{
    /// <summary>The module's own Go can do the call, and a newer one does it better, as with `go get`.</summary>
    Optional,

    /// <summary>The go line is only a minimum, so any default that is new enough runs.</summary>
    Minimum,

    /// <summary>The module's own Go cannot do the call at all.</summary>
    Required,
}

/// <summary>The conditions under which the default toolchain runs a call in place of a module's own Go.</summary>
/// <param name="Accepts">The versions of the default that do so.</param>
internal sealed record DefaultTakeover(TakeoverKind Kind, VersionRange Accepts, string Why)
{
    /// <summary>True if only guesses require the takeover, so that the module's own Go is the last resort.</summary>
    public bool IsGuess { get; private init; }

    /// <param name="own">The version of the module's own Go or, until that is installed, the most it could be.</param>
    /// <returns>Null for nearly every call: the module's Go does it, and the default is not even looked up.</returns>
    public static DefaultTakeover? For(ModuleChoice module, GoVersion own)
    {
        List<Requirement> unmet = module.DefaultMayStepIn
            ? [.. module.Requirements.Where(requirement => !requirement.IsMetBy(own))]
            : [];
        if (unmet.Count == 0 && !module.IsOnlyMinimum)
            return null;

        var minimum = module.Minimum;
        if (module.DefaultMayStepIn && minimum is not null && minimum > own)
        {
            var cause = unmet.First(requirement => requirement is MinimumGoRequirement least && least.Since == minimum);
            var blocking = unmet.OfType<MinimumGoRequirement>().Where(least => least.Scope <= RequirementScope.Call);
            return new(TakeoverKind.Required, CapableVersions(module, otherwise: minimum), cause.Explain())
            {
                IsGuess = blocking.All(least => least.IsGuess),
            };
        }

        var capable = CapableVersions(module, otherwise: own);
        if (module.IsOnlyMinimum)
            return new(TakeoverKind.Minimum, capable, $"{module.Reason} needs only go {minimum} or newer");

        var easiest = unmet.MinBy(requirement => requirement.FirstBetterThan(own))!;
        var better = capable.From(easiest.FirstBetterThan(own)) with { Above = own };
        return new(TakeoverKind.Optional, better, easiest.Explain());
    }

    /// <summary>From the module's minimum, up to the first Go that has dropped a setting which the call uses.</summary>
    /// <param name="otherwise">
    /// The Go that runs if the default does not. A setting that it lacks too is no loss.
    /// </param>
    private static VersionRange CapableVersions(ModuleChoice module, GoVersion otherwise)
    {
        var supported = module.Requirements.Where(requirement =>
            requirement.IsMetBy(otherwise) && !requirement.IsDroppedBy(otherwise)
        );
        var gaps = module.Requirements.OfType<GapRequirement>().Select(requirement => requirement.Gap).ToList();
        return new(AtLeast: module.Minimum, Below: supported.Min(requirement => requirement.DroppedIn))
        {
            Gaps = gaps.Count == 0 ? null : gaps,
        };
    }
}
