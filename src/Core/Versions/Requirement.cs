namespace GoShim.Core.Versions;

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

    /// <summary>
    /// If this version certainly does not meet the requirement, the minimum that it falls short of; otherwise null.
    /// </summary>
    public virtual MinimumGoRequirement? MinimumMissedBy(GoVersion version) => null;

    public abstract string Explain();

    /// <summary>
    /// Adds a file's path to the cause. Used for a file other than the call's own module file, such as a workspace
    /// member.
    /// </summary>
    internal Requirement Within(string path) =>
        this is NewerGoRequirement ? this : this with { Cause = $"{Cause} of {path}" };

    /// <summary>
    /// The requirement for a feature of a kind that patch releases add too, such as a godebug setting. If goshim does
    /// not know the name, any newer Go may have it.
    /// </summary>
    public static Requirement For(Feature feature, string cause, RequirementScope scope) =>
        GoFeatures.HistoryOf(feature) is { } history
            ? For(history, cause, scope)
            : new NewerGoRequirement($"{cause}, which may be newer than goshim,");

    /// <param name="history">Null for a feature that only a series after those surveyed can have.</param>
    public static Requirement For(FeatureHistory? history, string cause, RequirementScope scope)
    {
        Requirement requirement = history?.Arrivals switch
        {
            null => new UnsurveyedRequirement(cause),
            [var since] when since == since.Series.Floor || !since.CanSwitch => new MinimumGoRequirement(
                cause,
                since,
                scope
            ),
            _ => new PatchRequirement(cause, history, scope),
        };
        return requirement with { DroppedIn = history?.Removal };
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
public sealed record SilentFailureWarning(string What, string? Remedy = null)
{
    /// <summary>True if the result would be wrong for certain, so the call is refused.</summary>
    public bool StopsCall { get; init; }
}

/// <summary>A requirement that is met by one Go version and all later versions.</summary>
public sealed record MinimumGoRequirement(string Cause, GoVersion Since, RequirementScope Scope) : Requirement(Cause)
{
    /// <summary>True if an older Go continues without the feature, and does not fail.</summary>
    public bool IsQuiet { get; init; }

    /// <summary>True if the call may well work with an older Go, which is then better than none.</summary>
    public bool IsGuess { get; init; }

    /// <summary>What silently goes wrong with an older Go; null if this call is not affected.</summary>
    public SilentFailureWarning? SilentFailureWarning { get; init; }

    public override bool IsMetBy(GoVersion version) => version >= Since;

    public override GoVersion FirstBetterThan(GoVersion own) => Since;

    public override MinimumGoRequirement? MinimumMissedBy(GoVersion version) => IsMetBy(version) ? null : this;

    public override string Explain() => $"{Cause} needs go {Since} or newer";

    public override string ToString() => $"{Cause} needs go {Since} or newer";
}

/// <summary>
/// A requirement for a feature that was added in patch releases. The table gives patches that are known to have the
/// feature, but an earlier patch may have it too.
/// </summary>
public sealed record PatchRequirement(string Cause, FeatureHistory History, RequirementScope Scope) : Requirement(Cause)
{
    public override bool IsMetBy(GoVersion version) => History.HasArrivedIn(version);

    public override GoVersion FirstBetterThan(GoVersion own) => History.Arrivals.First(since => since > own);

    public override MinimumGoRequirement? MinimumMissedBy(GoVersion version)
    {
        if (IsMetBy(version))
            return null;
        var isLacking = GoFeatures.Surveyed.Any(seen =>
            seen.Series == version.Series && seen >= version && !IsMetBy(seen)
        );
        return isLacking ? new(Cause, FirstBetterThan(version), Scope) : null;
    }

    public override string Explain() =>
        $"{Cause} was added by a patch release: {string.Join(" and ", History.Arrivals)}";
}

/// <summary>A requirement that older and newer versions meet, and the versions between them do not.</summary>
/// <param name="From">The first version that refuses it.</param>
/// <param name="Until">The first version that accepts it again.</param>
public sealed record GapRequirement(string Cause, GoVersion From, GoVersion Until) : Requirement(Cause)
{
    public VersionRange Gap => new(AtLeast: From, Below: Until);

    public override bool IsMetBy(GoVersion version) => !Gap.Contains(version);

    public override GoVersion FirstBetterThan(GoVersion own) => Until;

    public override MinimumGoRequirement? MinimumMissedBy(GoVersion version) =>
        IsMetBy(version) ? null : new(Cause, Until, RequirementScope.Environment);

    public override string Explain() => $"{Cause} is refused from go {From} on, and accepted from go {Until} on";
}

/// <summary>
/// A command, a flag or a value that no surveyed Go has. It is a mistake, or comes from a Go that is newer than goshim.
/// </summary>
public sealed record UnsurveyedRequirement(string Cause) : Requirement(Cause)
{
    public override GoVersion FirstBetterThan(GoVersion own) => GoFeatures.FirstUnsurveyed;

    public override string Explain() => $"{Cause} is not supported by any Go before {GoFeatures.FirstUnsurveyed}";
}

/// <summary>
/// A requirement that prefers the newer Go: for `go get`, `go fix`, an analyzer, and a setting that goshim does not
/// know.
/// </summary>
public sealed record NewerGoRequirement(string Cause) : Requirement(Cause)
{
    public override string Explain() => $"{Cause} uses your default Go whenever that is newer";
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

    public override string Explain() => $"{Cause} needs a Go that is at most two series older than your default Go";
}
