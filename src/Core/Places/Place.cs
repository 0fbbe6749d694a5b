using GoShim.Core.Versions;

namespace GoShim.Core.Places;

public enum PlaceKind
{
    GoLine,
    ToolchainLine,
    Pin,

    /// <summary>The `golang` image, in a Dockerfile, a CI file or a compose file.</summary>
    Image,

    /// <summary>The `go-version` of a step that installs Go.</summary>
    SetupGo,
}

/// <summary>
/// One line of a repository that names a Go. Unlike a declaration, it need not select the Go that runs.
/// </summary>
/// <param name="Line">The line that holds the version, which may be a variable's and not the image's.</param>
/// <param name="Text">What it says, with its variables filled in, such as golang:1.27-alpine.</param>
/// <param name="Request">Null if goshim cannot work it out.</param>
public sealed record Place(string File, int Line, PlaceKind Kind, string Text, Request? Request)
{
    public const string KeepComment = "goshim: keep";
    internal const string FixedByDigest = "the image is fixed by digest";

    /// <summary>Why goshim cannot tell exactly which Go this is; null if it can.</summary>
    public string? Doubt { get; init; }

    /// <summary>True for a value of a test matrix, which differs on purpose.</summary>
    public bool IsInMatrix { get; init; }

    /// <summary>True if a comment marks it as a deliberate difference.</summary>
    public bool IsKept { get; init; }

    /// <summary>Where the version is in the file's text; null if it cannot be replaced there.</summary>
    internal Range? Characters { get; init; }

    /// <summary>
    /// True if the version is a whole YAML value without quotes, so that 1.30 would be the number 1.3.
    /// </summary>
    internal bool IsUnquoted { get; init; }

    public bool IsDeliberate => IsInMatrix || IsKept;

    public bool IsEditable => Kind is PlaceKind.Pin or PlaceKind.ToolchainLine || Characters is not null;

    /// <summary>The file and the line.</summary>
    public override string ToString() => $"{File}:{Line}";
}
