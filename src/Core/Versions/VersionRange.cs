namespace GoShim.Core.Versions;

/// <summary>The Go versions between two bounds. A null bound is no limit.</summary>
public sealed record VersionRange(GoVersion? AtLeast = null, GoVersion? Above = null, GoVersion? Below = null)
{
    /// <summary>Ranges that are left out of this one. Null for none.</summary>
    public IReadOnlyList<VersionRange>? Gaps { get; init; }

    public static VersionRange Any { get; } = new();

    public static VersionRange None { get; } = new(Below: GoVersion.Parse("0"));

    /// <param name="version">
    /// Null for a toolchain that does not state its version. Only an unbounded range contains such a toolchain.
    /// </param>
    public bool Contains(GoVersion? version)
    {
        if (version is null)
            return this == Any;
        return (AtLeast is null || version >= AtLeast)
            && (Above is null || version > Above)
            && (Below is null || version < Below)
            && (Gaps is null || !Gaps.Any(gap => gap.Contains(version)));
    }

    /// <summary>This range, without the versions before <paramref name="least"/>.</summary>
    public VersionRange From(GoVersion? least) =>
        least is null || AtLeast?.CompareTo(least) >= 0 ? this : this with { AtLeast = least };

    /// <summary>This range, without the versions that are before the other or in its gaps.</summary>
    public VersionRange Within(VersionRange floors) =>
        From(floors.AtLeast) with
        {
            Gaps = floors.Gaps is null ? Gaps : [.. Gaps ?? [], .. floors.Gaps],
        };

    public override string ToString()
    {
        string?[] bounds =
        [
            AtLeast is null ? null : $">={AtLeast}",
            Above is null ? null : $">{Above}",
            Below is null ? null : $"<{Below}",
            .. Gaps?.Select(gap => $"and not {gap}") ?? [],
        ];
        return string.Join(' ', bounds.OfType<string>());
    }
}
