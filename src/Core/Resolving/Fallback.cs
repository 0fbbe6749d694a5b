using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>What may run when a choice cannot be had.</summary>
/// <param name="ForDefault">True if any Go at hand may stand in for the default.</param>
/// <param name="ForGoLine">The same for a go line that `auto` reads.</param>
/// <param name="Minimum">The least that may stand in for the default.</param>
/// <param name="ToModule">True if, failing that, the module's own Go runs.</param>
internal sealed record Fallback(bool ForDefault, bool ForGoLine, GoVersion? Minimum = null, bool ToModule = false)
{
    /// <summary>What a pin of a series gets, where the module wants a later patch of it.</summary>
    public Toolchain? EarlierPatch { get; init; }

    /// <summary>True if the call does without, and without a word.</summary>
    public bool IsOptional => ToModule && !ForDefault;

    public static Fallback Usual => new(ForDefault: true, ForGoLine: true);

    /// <summary>For the default, when it is to run in a module's place.</summary>
    /// <param name="isEssential">True if the module's own Go could not do the call at all.</param>
    public static Fallback OnBehalfOf(ModuleChoice module, bool isEssential) =>
        new(ForDefault: isEssential || module.IsOnlyMinimum, ForGoLine: false, module.Minimum, !module.IsOnlyMinimum);

    /// <summary>True if a stand-in may be looked for.</summary>
    public bool Covers(Choice choice) =>
        choice is GoLineChoice line
            ? ForGoLine && line.Reading.TakesStandIn
            : ForDefault && choice.Reason.Step == SelectionStep.Default;
}
