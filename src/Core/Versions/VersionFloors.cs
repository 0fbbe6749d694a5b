namespace GoShim.Core.Versions;

/// <summary>
/// The value of the `oldest` setting, such as "1.26.12,1.27.5": the oldest allowed release of each listed series. A
/// series before all of them is forbidden, and any other series is allowed.
/// </summary>
public sealed class VersionFloors
{
    private VersionFloors(List<GoVersion> floors) => All = floors;

    public static VersionFloors None { get; } = new([]);

    /// <summary>Oldest first, and at most one for each series.</summary>
    public IReadOnlyList<GoVersion> All { get; }

    public VersionRange Allowed
    {
        get
        {
            if (All.Count == 0)
                return VersionRange.Any;
            var gaps = All.Skip(1)
                .Select(floor => new VersionRange(AtLeast: floor.Series.Floor, Below: floor))
                .ToList();
            return new(AtLeast: All[0]) { Gaps = gaps.Count == 0 ? null : gaps };
        }
    }

    /// <returns>
    /// Null unless the text is one version or range, or versions of different series with commas between.
    /// </returns>
    public static VersionFloors? TryParse(string text)
    {
        // One range may have a comma of its own, as in ">=1.22.3, <1.23".
        if (FloorOf(text) is { } only)
            return new([only]);
        var floors = text.Split(',').Select(FloorOf).ToList();
        if (floors.Contains(null) || floors.DistinctBy(floor => floor!.Series).Count() < floors.Count)
            return null;
        return new([.. floors.OfType<GoVersion>().Order()]);
    }

    /// <summary>The nearest floor above a version that is not allowed; null for one that is.</summary>
    public GoVersion? Above(GoVersion version) =>
        Allowed.Contains(version) ? null : All.First(floor => floor > version);

    public override string ToString() => string.Join(',', All);

    private static GoVersion? FloorOf(string text) =>
        Request.TryParse(text) is (ExactRequest or SeriesRequest) and var request ? request.Floor : null;
}
