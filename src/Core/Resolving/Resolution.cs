using GoShim.Core.Locking;
using GoShim.Core.Selection;
using GoShim.Core.Store;
using GoShim.Core.Versions;

namespace GoShim.Core.Resolving;

/// <summary>A choice, settled.</summary>
/// <param name="Choice">The one that was followed.</param>
/// <param name="Release">Null for a linked or system toolchain.</param>
/// <param name="Toolchain">Null while the release is not installed.</param>
public sealed record Resolution(Choice Choice, Release? Release, Toolchain? Toolchain)
{
    public LockFile? Lock { get; init; }

    /// <summary>Why the toolchain is not the one that the choice names, when it is not.</summary>
    public string? Note { get; init; }

    /// <summary>The module's choice, when this is the default in its place.</summary>
    public ModuleChoice? OnBehalfOf { get; init; }

    /// <summary>What may run if it turns out that the release cannot be installed.</summary>
    internal Fallback Fallback { get; init; } = Fallback.Usual;

    /// <summary>
    /// The choice whose rules hold for the launch. A pin above the project that does a module's errand does not bind
    /// it.
    /// </summary>
    public Choice Binding => OnBehalfOf is { IsOnlyMinimum: false } module ? module : Choice;

    /// <summary>True when it runs only because what the module asks for cannot be had.</summary>
    public bool IsInPlaceOfModule { get; init; }

    public GoVersion? Version => Release?.Version ?? Toolchain?.Version;

    public string Name => Release?.Name ?? Toolchain!.Name;

    internal static Resolution Of(Choice choice, Toolchain toolchain) => new(choice, toolchain.Release, toolchain);
}
