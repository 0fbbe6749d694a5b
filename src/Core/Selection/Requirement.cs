using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>Something that the module, the call or the environment requires of the Go that runs.</summary>
/// <param name="Cause">
/// What causes the requirement, worded as the subject of a sentence, such as "the `tool` directive".
/// </param>
public abstract record Requirement(string Cause)
{
    /// <summary>
    /// The first Go version that no longer has the required feature; null if it has not been removed.
    /// </summary>
    public GoVersion? DroppedIn { get; init; }

    public bool IsDroppedBy(GoVersion version) => DroppedIn is not null && version >= DroppedIn;

    /// <summary>True if this version meets the requirement, so that a newer Go would be no better.</summary>
    public virtual bool IsMetBy(GoVersion version) => false;

    /// <summary>
    /// For a Go version that does not meet the requirement: the oldest version that is worth running instead.
    /// </summary>
    public virtual GoVersion FirstBetterThan(GoVersion own) => own;

    public abstract string Explain();

    /// <summary>
    /// Adds a file's path to the cause. Used for a file other than the call's own module file, such as a workspace
    /// member.
    /// </summary>
    internal Requirement Within(string path) =>
        this is NewerGoRequirement ? this : this with { Cause = $"{Cause} of {path}" };

    /// <summary>
    /// The requirement for a Go that knows this feature, looked up by name in <see cref="GoFeatures"/>.
    /// </summary>
    public static Requirement For(FeatureKind kind, string name, string cause, RequirementScope scope)
    {
        Requirement requirement = GoFeatures.ArrivalsOf(kind, name) switch
        {
            [] => new NewerGoRequirement($"{cause}, which may be newer than goshim,"),
            [var since] when since == since.Series.Floor || !since.CanSwitch => new MinimumGoRequirement(
                cause,
                since,
                scope
            ),
            var patches => new PatchRequirement(cause, patches, scope),
        };
        return requirement with { DroppedIn = GoFeatures.RemovalOf(kind, name) };
    }
}

/// <summary>What happens when a <see cref="MinimumGoRequirement"/> is not met.</summary>
public enum RequirementScope
{
    /// <summary>Go cannot read the module at all, so the requirement also applies to pins and lock files.</summary>
    Module,

    /// <summary>Go refuses this one call.</summary>
    Call,

    /// <summary>
    /// The requirement justifies using the default toolchain, but not downloading any other toolchain.
    /// </summary>
    Environment,
}

/// <summary>Describes what an older Go would do wrong without reporting an error.</summary>
/// <param name="Remedy">A workaround that needs no other Go version, if there is one.</param>
public sealed record SilentFailureWarning(string What, string? Remedy = null);

/// <summary>A requirement that is met by one Go version and all later versions.</summary>
public sealed record MinimumGoRequirement(string Cause, GoVersion Since, RequirementScope Scope) : Requirement(Cause)
{
    /// <summary>True if an older Go continues without the feature, and does not fail.</summary>
    public bool IsQuiet { get; init; }

    /// <summary>What silently goes wrong with an older Go; null if this call is not affected.</summary>
    public SilentFailureWarning? SilentFailureWarning { get; init; }

    public override bool IsMetBy(GoVersion version) => version >= Since;

    public override GoVersion FirstBetterThan(GoVersion own) => Since;

    public override string Explain() => $"{Cause} takes go {Since} or newer, so that is the minimum";

    public override string ToString() => $"{Cause} needs go {Since} or newer";
}

/// <summary>
/// A requirement for a feature that was added in patch releases. The table gives patches that are known to have the
/// feature, but an earlier patch may have it too.
/// </summary>
public sealed record PatchRequirement(string Cause, IReadOnlyList<GoVersion> Arrivals, RequirementScope Scope)
    : Requirement(Cause)
{
    /// <returns>
    /// If this version certainly lacks the feature, a requirement for the next release that has it; else null.
    /// </returns>
    public MinimumGoRequirement? Beyond(GoVersion version)
    {
        var isLacking = GoFeatures.Studied.Any(seen =>
            seen.Series == version.Series && seen >= version && !IsMetBy(seen)
        );
        return isLacking ? new(Cause, Arrivals.First(since => since > version), Scope) : null;
    }

    public override bool IsMetBy(GoVersion version) =>
        version >= Arrivals[^1] || Arrivals.Any(since => since.Series == version.Series && version >= since);

    public override string Explain() => $"{Cause} came in a patch, and is in {string.Join(" and ", Arrivals)}";
}

/// <summary>
/// A requirement that prefers the newer Go: for `go get`, `go fix`, and any feature name that goshim does not know.
/// </summary>
public sealed record NewerGoRequirement(string Cause) : Requirement(Cause)
{
    public override string Explain() => $"{Cause} goes to the default whenever that is newer";
}

/// <summary>Delve can debug only programs that were built by the last three Go series.</summary>
public sealed record DebuggerRequirement() : Requirement("a debugger's build")
{
    private const int SeriesBehindAtMost = 2;

    public override GoVersion FirstBetterThan(GoVersion own)
    {
        // The minor version in a go line may be too large for an int.
        var minor = int.TryParse(own.Minor, out var parsed) ? parsed : int.MaxValue;
        return new Series(own.Major, $"{(long)minor + SeriesBehindAtMost + 1}").Floor;
    }

    public override string Explain() => $"{Cause} needs a Go that is at most two series behind the default";
}
