using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

public enum DeclarationKind
{
    /// <summary>The pin in go-toolchain.toml.</summary>
    OwnPin,
    OtherManagersPin,
    ToolchainLine,
    GoLine,
}

/// <summary>One line of a file that names a Go.</summary>
/// <param name="Written">What the line says, before any setting or other file changed it.</param>
public sealed record Declaration(DeclarationKind Kind, Reason Place, Request Written)
{
    public string File => Place.File!;

    public bool IsPin => Kind is DeclarationKind.OwnPin or DeclarationKind.OtherManagersPin;
}

/// <summary>
/// The releases that a declaration allows on any machine. The `go-line` and `oldest` settings have no part in this,
/// because they differ between teammates, and a lock or a published release is for all of them.
/// </summary>
/// <param name="Among">Null if any series and any distribution will do.</param>
public sealed record AllowedReleases(Request? Among = null, GoVersion? AtLeast = null)
{
    public bool Contains(GoRelease release) =>
        (Among is null || Among.Allows(release)) && (AtLeast is null || release.Version >= AtLeast);
}
