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

    /// <summary>The go line that the default is standing for, when that is how this came about.</summary>
    public GoLineChoice? OnBehalfOf { get; init; }

    /// <summary>True when it runs only because what the module asks for cannot be had.</summary>
    public bool IsInPlaceOfModule { get; init; }

    public GoVersion? Version => Release?.Version ?? Toolchain?.Version;

    public string Name => Release?.Name ?? Toolchain!.Name;

    internal static Resolution Of(Choice choice, Toolchain toolchain) => new(choice, toolchain.Release, toolchain);

    /// <summary>
    /// This, the default's resolution, in place of a choice that only needs some Go that is new enough.
    /// </summary>
    /// <returns>Null if it is not new enough.</returns>
    internal Resolution? InPlaceOf(GoLineChoice choice)
    {
        if (Version is null || Version < choice.Minimum)
            return null;
        return this with
        {
            OnBehalfOf = choice,
            Note = Note ?? $"{choice.Reason} needs only go {choice.Minimum} or newer",
        };
    }
}
