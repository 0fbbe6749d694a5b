using GoShim.Core.Versions;

namespace GoShim.Core.Selection;

/// <summary>Something that a module, a call or its surroundings ask of the Go that runs.</summary>
/// <param name="Cause">What asks, as the subject of a sentence.</param>
public abstract record Requirement(string Cause)
{
    /// <summary>The first Go that has dropped what is asked for; null if none has.</summary>
    public GoVersion? DroppedIn { get; init; }

    public bool IsDroppedBy(GoVersion version) => DroppedIn is not null && version >= DroppedIn;

    /// <summary>True if no newer Go would do any better.</summary>
    public virtual bool IsMetBy(GoVersion version) => false;

    /// <summary>For a Go that does not meet it: the first version that is worth running in its place.</summary>
    public virtual GoVersion FirstBetterThan(GoVersion own) => own;

    public abstract string Explain();

    /// <summary>The same, said of a file that is not the one that the call starts from.</summary>
    internal Requirement Within(string path) =>
        this is NewerGoRequirement ? this : this with { Cause = $"{Cause} of {path}" };

    /// <summary>What it takes to know a name of <see cref="GoFeatures"/>.</summary>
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

/// <summary>What is at stake when a <see cref="MinimumGoRequirement"/> is not met.</summary>
public enum RequirementScope
{
    /// <summary>Go cannot read the module at all, so a pin and a lock heed it too.</summary>
    Module,

    /// <summary>Go refuses this one call.</summary>
    Call,

    /// <summary>It is worth the default, and no other download.</summary>
    Environment,
}

/// <summary>What an older Go would get wrong without a word.</summary>
/// <param name="Remedy">A way round that needs no other Go, if there is one.</param>
public sealed record SilentFailureWarning(string What, string? Remedy = null);

/// <summary>Any Go from a certain one on will do.</summary>
public sealed record MinimumGoRequirement(string Cause, GoVersion Since, RequirementScope Scope) : Requirement(Cause)
{
    /// <summary>True if an older Go carries on without it, and does not fail.</summary>
    public bool IsQuiet { get; init; }

    /// <summary>What comes of that; null if this call is not affected.</summary>
    public SilentFailureWarning? SilentFailureWarning { get; init; }

    public override bool IsMetBy(GoVersion version) => version >= Since;

    public override GoVersion FirstBetterThan(GoVersion own) => Since;

    public override string Explain() => $"{Cause} takes go {Since} or newer, so that is the minimum";

    public override string ToString() => $"{Cause} needs go {Since} or newer";
}

/// <summary>
/// A name that came in patches. An earlier patch than the table's may have it.
/// </summary>
public sealed record PatchRequirement(string Cause, IReadOnlyList<GoVersion> Arrivals, RequirementScope Scope)
    : Requirement(Cause)
{
    /// <returns>The next release that has it, if this one is sure to lack it; else null.</returns>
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

/// <summary>The newer the better: `go get`, `go fix`, and any name that goshim does not know.</summary>
public sealed record NewerGoRequirement(string Cause) : Requirement(Cause)
{
    public override string Explain() => $"{Cause} goes to the default whenever that is newer";
}

/// <summary>Delve takes programs of the last three series.</summary>
public sealed record DebuggerRequirement() : Requirement("a debugger's build")
{
    private const int SeriesBehindAtMost = 2;

    public override GoVersion FirstBetterThan(GoVersion own)
    {
        // A go line may have a number of any length.
        var minor = int.TryParse(own.Minor, out var parsed) ? parsed : int.MaxValue;
        return new Series(own.Major, $"{(long)minor + SeriesBehindAtMost + 1}").Floor;
    }

    public override string Explain() => $"{Cause} needs a Go that is at most two series behind the default";
}
