using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>The places that can ask for a toolchain, strongest first.</summary>
public enum SelectionStep
{
    Switch,
    Argument,
    Variable,
    GoToolchain,
    OwnTree,
    PinFile,
    Module,
    OuterPinFile,
    Default,
}

/// <summary>Who asked: a file and line, a variable, a setting or an argument.</summary>
public sealed record Reason(SelectionStep Step, string Source, int Line = 0)
{
    public string? File => Line > 0 ? Source : null;

    public bool IsPin =>
        Step is SelectionStep.Argument or SelectionStep.Variable or SelectionStep.PinFile or SelectionStep.OuterPinFile;

    public static Reason CommandLine => new(SelectionStep.Argument, "the command line");

    public static Reason OwnTree => new(SelectionStep.OwnTree, "the working folder, which is inside that toolchain");

    public override string ToString() => Line > 0 ? $"{Source}:{Line}" : Source;
}

/// <summary>A request, and the reason for it.</summary>
public sealed record Choice(Request Request, Reason Reason)
{
    /// <summary>
    /// What the file says, before any setting changed it. A lock file settles this; it is null if none can.
    /// </summary>
    public Request? Written { get; init; }

    /// <summary>The go line, when that is what asked. Any release from it on builds the module.</summary>
    public GoVersion? GoLine { get; init; }

    /// <summary>How the go line became the request.</summary>
    public GoLineReading? Reading { get; init; }

    /// <summary>
    /// The least that will do in place of the request: the go line, or more if the file or the call needs it.
    /// </summary>
    public GoVersion? Needs => Reading?.Requirement?.Version ?? GoLine;

    /// <summary>True when any installed Go that is new enough may stand in for a release that cannot be had.</summary>
    public bool TakesStandIn { get; init; }

    /// <summary>The least that GOTOOLCHAIN=NAME+auto lets a module's files select.</summary>
    public GoVersion? Least { get; init; }

    /// <summary>The default, when it is to be used instead if it satisfies <see cref="Needs"/>.</summary>
    public Choice? Preferred { get; init; }

    /// <summary>True when the file belongs to a dependency, which may cause no download.</summary>
    public bool InDependency { get; init; }

    /// <summary>True when the file may have come with a cloned repository.</summary>
    public bool FromRepository { get; init; }
}
