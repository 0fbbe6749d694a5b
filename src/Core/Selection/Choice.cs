using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>How the `oldest` setting applies to a choice.</summary>
public enum OldestRule
{
    /// <summary>It binds a repository's files, and raises a go line. In a policy, it binds every choice.</summary>
    Usual,

    /// <summary>It binds the choice whoever made it, and a go line below it is an error.</summary>
    Strict,

    /// <summary>It does not apply. This is for describing a forbidden toolchain, and never for running one.</summary>
    Waived,
}

/// <summary>
/// A toolchain request, and the reason for it. A choice from an argument, a variable or a setting uses this base type;
/// the derived types add data for the other cases, and only Selection and Resolving tell them apart.
/// </summary>
public record Choice(Request Request, Reason Reason)
{
    /// <summary>True when the request is in a file that may have come with a cloned repository.</summary>
    public virtual bool FromRepository => false;

    /// <summary>The line of a project's file that made the request; null if none did.</summary>
    public virtual Declaration? Declaration => null;

    /// <summary>True if the default toolchain runs the calls that the requested Go cannot.</summary>
    public virtual bool DefaultMayStepIn => false;

    /// <summary>How the declaration was interpreted; null if it simply means what it says.</summary>
    public virtual string? Meaning => null;

    /// <summary>The choices of lower rank for the same call. Their files are read on demand.</summary>
    public IEnumerable<Choice> Outranked { get; init; } = [];

    /// <summary>Another manager's pin that would rank higher, but is older than the go line.</summary>
    public Choice? Overruled { get; init; }

    public OldestRule OldestRule { get; init; }

    /// <summary>The requirements that the `go` call has for any toolchain that runs it.</summary>
    public IReadOnlyList<Requirement> Requirements { get; init; } = [];

    /// <summary>The oldest Go version that can run the call at all; null if any version can.</summary>
    public virtual GoVersion? Minimum =>
        Requirements
            .OfType<MinimumGoRequirement>()
            .Where(requirement => requirement.Scope <= RequirementScope.Call)
            .Max(requirement => requirement.Since);

    /// <summary>
    /// The highest requirement for reading the module that this Go version does not meet; null if it meets them all.
    /// </summary>
    public virtual MinimumGoRequirement? UnmetModuleRequirement(GoVersion version) =>
        Requirements
            .Select(requirement => requirement.MinimumMissedBy(version))
            .Where(requirement => requirement is { Scope: RequirementScope.Module })
            .MaxBy(requirement => requirement!.Since);
}

/// <summary>A choice that comes from a file. A lock file in the same folder can fix it to one release.</summary>
internal abstract record FileChoice(Request Request, Declaration Declaration) : Choice(Request, Declaration.Place)
{
    public override Declaration Declaration { get; } = Declaration;

    public Request Written => Declaration.Written;

    public virtual AllowedReleases Allowed => new(Among: Written);

    /// <summary>
    /// True if the file names one release, which `goshim upgrade --pin` can replace with a newer patch.
    /// </summary>
    public virtual bool CanBeRaised => Request is ExactRequest or MicrosoftRequest { Upstream: ExactRequest };
}

/// <param name="IsUsersOwn">True for a pin file that lies in the user's home folder itself.</param>
internal sealed record PinFileChoice(Declaration Declaration, bool IsUsersOwn)
    : FileChoice(Declaration.Written, Declaration)
{
    public const string MoveMiseLock = "mise lock --bump go";

    /// <summary>The mise.lock that has fixed the request to one release, if one has.</summary>
    public string? MiseLock { get; init; }

    /// <summary>The `toolchain` lines that the pin overrides. Each binds only its own series.</summary>
    public List<MinimumGoRequirement> Bumps { get; init; } = [];

    /// <summary>The line that names a later patch than the first that the request allows, if one does.</summary>
    public MinimumGoRequirement? Bump => Request.Floor is { } floor ? BumpAfter(floor) : null;

    /// <summary>True if the request allows only patches before that one.</summary>
    public bool CancelsBump => Bump is { } bump && Request.From(bump.Since) is null;

    public override bool FromRepository => !IsUsersOwn;

    public override bool CanBeRaised => base.CanBeRaised && MiseLock is null;

    public override string? Meaning => MiseLock is null ? null : $"{MiseLock} locks {Written} to {Request}";

    public override MinimumGoRequirement? UnmetModuleRequirement(GoVersion version) =>
        (CancelsBump ? null : BumpAfter(version)) ?? base.UnmetModuleRequirement(version);

    private MinimumGoRequirement? BumpAfter(GoVersion version) =>
        Bumps.FindAll(bump => bump.Since.Series == version.Series && bump.Since > version).MaxBy(bump => bump.Since);
}

/// <summary>
/// A choice that comes from a project's go.mod or go.work. The requested Go builds the module. If a call needs a
/// feature which that Go lacks, a newer default toolchain runs the call.
/// </summary>
/// <param name="Default">The default toolchain's choice. It is lazy because most calls do not need it.</param>
internal abstract record ModuleChoice(Request Request, Declaration Declaration, Lazy<Choice> Default)
    : FileChoice(Request, Declaration)
{
    /// <summary>The end of the hint for any error that is caused by the request in a go.mod or go.work.</summary>
    public const string HowToBypass =
        "to ignore that file for one command, put +stable after `go`, as in `go +stable mod edit`";

    /// <summary>
    /// The minimum version that GOTOOLCHAIN=NAME+auto lets a module select; null if GOTOOLCHAIN does not have that
    /// form.
    /// </summary>
    public GoVersion? Least { get; init; }

    public override bool FromRepository => true;

    /// <summary>True if the line is only a minimum, so the default toolchain runs whenever it is new enough.</summary>
    public virtual bool IsOnlyMinimum => false;
}

/// <param name="Setting">The `go-line` setting.</param>
internal sealed record ToolchainLineChoice(Declaration Declaration, string Setting, Lazy<Choice> Default)
    : ModuleChoice(Declaration.Written, Declaration, Default)
{
    public override bool DefaultMayStepIn => Setting != GoLineReading.Exact;

    public override AllowedReleases Allowed => IsOutgrown ? new(AtLeast: Written.Floor) : base.Allowed;

    /// <summary>True if the Go on the line is too old to read the file, so a later Go must run every call.</summary>
    private bool IsOutgrown =>
        DefaultMayStepIn && Written.Ceiling is { } most && UnmetModuleRequirement(most) is not null;
}

/// <param name="GoLine">The version on the go line. That release and any later release can build the module.</param>
internal sealed record GoLineChoice(
    Declaration Declaration,
    GoVersion GoLine,
    GoLineReading Reading,
    Lazy<Choice> Default
) : ModuleChoice(Reading.RequestFor(Declaration.Written), Declaration, Default)
{
    public override bool DefaultMayStepIn => Reading.Setting != GoLineReading.Exact;

    public override string Meaning => Reading.Explain(Request);

    public override AllowedReleases Allowed => new(AtLeast: GoLine);

    public override bool IsOnlyMinimum => Reading.IsOnlyMinimum;

    /// <summary>It is raised by adding a `toolchain` line, which a Go before 1.21 cannot read.</summary>
    public override bool CanBeRaised => base.CanBeRaised && !IsOnlyMinimum && GoLine.CanSwitch;

    public override GoVersion Minimum => base.Minimum is { } least && least > GoLine ? least : GoLine;
}

/// <summary>
/// The NAME of GOTOOLCHAIN=NAME+auto, chosen because the module asks for an older series. The module's lock file still
/// applies.
/// </summary>
internal sealed record RaisedChoice(Request Request, Reason Reason, ModuleChoice Module) : Choice(Request, Reason);

/// <summary>A `toolchain` line that is not valid, in a call that may be about to fix it.</summary>
internal sealed record InvalidModuleChoice(Reason Reason, string Name, GoShimException Error)
    : Choice(new LinkRequest(Name), Reason);

/// <summary>
/// The choice for a folder in the module cache or in Go's own source tree. No toolchain is downloaded for it.
/// </summary>
/// <param name="Line">Null where there is no go line.</param>
/// <param name="IsGoSourceTree">
/// True in Go's own source tree. A cloned repository can imitate that tree, so the `oldest` setting still applies.
/// </param>
internal sealed record DependencyChoice(GoLineChoice? Line, Choice Default, bool IsGoSourceTree)
    : Choice((Line ?? Default).Request, (Line ?? Default).Reason)
{
    public override bool FromRepository => IsGoSourceTree || (Line is null && Default.FromRepository);

    public override string? Meaning => Line?.Meaning;
}

/// <summary>
/// The choice for `go install pkg@version`, which builds no part of the project. It gets the folder's Go or the
/// default.
/// </summary>
/// <param name="IsAtFixedVersion">True for pkg@v1.2.3, and false for pkg@latest.</param>
/// <param name="GoLineOfPackage">Null until Go has downloaded the package's go.mod.</param>
internal sealed record RemotePackageChoice(
    Choice OfFolder,
    Choice Default,
    bool IsAtFixedVersion,
    GoVersion? GoLineOfPackage
) : Choice(OfFolder.Request, OfFolder.Reason)
{
    public override string? Meaning => OfFolder.Meaning;
}
