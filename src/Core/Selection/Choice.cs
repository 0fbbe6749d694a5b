using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// A request, and the reason for it. That is all there is to one from an argument, a variable or a setting.
/// </summary>
public record Choice(Request Request, Reason Reason)
{
    /// <summary>True when the file that asks may have come with a cloned repository.</summary>
    public virtual bool FromRepository => false;

    /// <summary>What the call that it was made for asks of whichever Go runs.</summary>
    public IReadOnlyList<Requirement> Requirements { get; init; } = [];

    /// <summary>The least Go that can do that call at all; null if any can.</summary>
    public virtual GoVersion? Minimum =>
        Requirements
            .OfType<MinimumGoRequirement>()
            .Where(requirement => requirement.Scope <= RequirementScope.Call)
            .Max(requirement => requirement.Since);

    /// <summary>What a Go of this version lacks to read the module; null if nothing.</summary>
    public MinimumGoRequirement? UnmetModuleRequirement(GoVersion version) =>
        Requirements
            .Select(requirement =>
                requirement is PatchRequirement patch ? patch.Beyond(version) : requirement as MinimumGoRequirement
            )
            .Where(requirement => requirement is { Scope: RequirementScope.Module } && !requirement.IsMetBy(version))
            .MaxBy(requirement => requirement!.Since);
}

/// <summary>A choice that a lock beside its file can settle.</summary>
/// <param name="Written">What the file says, before any setting changed it.</param>
public abstract record FileChoice(Request Request, Reason Reason, Request Written) : Choice(Request, Reason);

/// <param name="IsUsersOwn">True for a pin file that lies in the user's home folder itself.</param>
public sealed record PinFileChoice(Request Request, Reason Reason, bool IsUsersOwn)
    : FileChoice(Request, Reason, Written: Request)
{
    public override bool FromRepository => !IsUsersOwn;
}

/// <summary>
/// What a project's go.mod or go.work asks for. That Go builds the module, and a newer default does what it cannot.
/// </summary>
/// <param name="Default">Looked for only when it may be needed.</param>
public abstract record ModuleChoice(Request Request, Reason Reason, Request Written, Lazy<Choice> Default)
    : FileChoice(Request, Reason, Written)
{
    /// <summary>The end of the hint, for any error that comes of what a go.mod or go.work asks for.</summary>
    public const string HowToBypass = "`go +stable` runs here whatever the file says, and `go mod edit` can change it";

    /// <summary>The least that GOTOOLCHAIN=NAME+auto lets a module select; null when it is not set so.</summary>
    public GoVersion? Least { get; init; }

    public override bool FromRepository => true;

    /// <summary>True under `go-line = exact`, where no need leads to another Go.</summary>
    public abstract bool IsExact { get; }

    /// <summary>True if the default runs whenever it is new enough.</summary>
    public virtual bool IsOnlyMinimum => false;

    /// <summary>True if the Go that the line names cannot read the file, so that a later one does all.</summary>
    public bool IsOutgrown => !IsExact && Written.Ceiling is { } most && UnmetModuleRequirement(most) is not null;
}

/// <param name="Setting">The `go-line` setting.</param>
public sealed record ToolchainLineChoice(Request Request, Reason Reason, string Setting, Lazy<Choice> Default)
    : ModuleChoice(Request, Reason, Written: Request, Default)
{
    public override bool IsExact => Setting == GoLineReading.Exact;
}

/// <param name="GoLine">Any release from it on builds the module.</param>
public sealed record GoLineChoice(
    Reason Reason,
    Request Written,
    GoVersion GoLine,
    GoLineReading Reading,
    Lazy<Choice> Default
) : ModuleChoice(Reading.RequestFor(Written), Reason, Written, Default)
{
    public override bool IsExact => Reading.Setting == GoLineReading.Exact;

    public override bool IsOnlyMinimum => Reading.IsOnlyMinimum;

    public override GoVersion Minimum => base.Minimum is { } least && least > GoLine ? least : GoLine;
}

/// <summary>
/// The NAME of GOTOOLCHAIN=NAME+auto, where the module asks for an older series. A lock of that module still applies.
/// </summary>
public sealed record RaisedChoice(Request Request, Reason Reason, ModuleChoice Module) : Choice(Request, Reason);

/// <summary>A `toolchain` line that is not valid, in a call that may be about to fix it.</summary>
public sealed record InvalidModuleChoice(Reason Reason, string Name, GoShimException Error)
    : Choice(new LinkRequest(Name), Reason);

/// <summary>A choice among a dependency's files or Go's own, for which nothing is downloaded.</summary>
/// <param name="Line">Null where there is no go line.</param>
/// <param name="IsGoSourceTree">A repository can look like one too, so the `oldest` setting still applies.</param>
public sealed record DependencyChoice(GoLineChoice? Line, Choice Default, bool IsGoSourceTree)
    : Choice((Line ?? Default).Request, (Line ?? Default).Reason)
{
    public override bool FromRepository => IsGoSourceTree || (Line is null && Default.FromRepository);
}

/// <summary>
/// `go install pkg@version` builds no part of the project, so it takes the newer of the folder's Go and the default.
/// </summary>
public sealed record RemotePackageChoice(Choice OfFolder, Choice Default) : Choice(OfFolder.Request, OfFolder.Reason);
