using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>
/// A request, and the reason for it. That is all there is to one from an argument, a variable or a setting.
/// </summary>
public record Choice(Request Request, Reason Reason)
{
    /// <summary>True when the file that asks may have come with a cloned repository.</summary>
    public virtual bool FromRepository => false;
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

/// <summary>What a project's go.mod or go.work asks for.</summary>
public abstract record ModuleChoice(Request Request, Reason Reason, Request Written)
    : FileChoice(Request, Reason, Written)
{
    /// <summary>The least that GOTOOLCHAIN=NAME+auto lets a module select; null when it is not set so.</summary>
    public GoVersion? Least { get; init; }

    public override bool FromRepository => true;
}

public sealed record ToolchainLineChoice(Request Request, Reason Reason)
    : ModuleChoice(Request, Reason, Written: Request);

/// <param name="GoLine">Any release from it on builds the module.</param>
/// <param name="Default">Looked for only if the line turns out to be a minimum.</param>
public sealed record GoLineChoice(
    Reason Reason,
    Request Written,
    GoVersion GoLine,
    GoLineReading Reading,
    Lazy<Choice> Default
) : ModuleChoice(Reading.RequestFor(Written), Reason, Written)
{
    /// <summary>The least that will do in place of the request.</summary>
    public GoVersion Minimum => Reading.Requirement?.Version ?? GoLine;
}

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
