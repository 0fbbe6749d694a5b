using GoShim.Core;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>One kind of output.</summary>
public interface IPackageFormat
{
    string Name { get; }

    /// <returns>False if the format has no place for this platform.</returns>
    bool Write(Product product, TargetBuild build, string folder);

    /// <summary>Writes whatever spans the platforms that it took.</summary>
    void Finish(Product product, IReadOnlyList<TargetBuild> builds, string folder) { }
}

public static class PackageFormats
{
    private static IPackageFormat[] All =>
        [new ArchiveFormat(), new BinaryFormat(), new NpmFormat(), new WheelFormat(), new DebFormat()];

    private static IEnumerable<string> Names => All.Select(format => format.Name);

    private static string Hint => $"the formats are {string.Join(", ", Names)}";

    public static List<IPackageFormat> Parse(IReadOnlyList<string> names, string place)
    {
        if (names.Count == 0)
            throw new GoShimException($"{place}: no format is named", Hint);
        return [.. names.Distinct().Select(name => Find(name, place))];
    }

    private static IPackageFormat Find(string name, string place) =>
        Array.Find(All, format => format.Name == name)
        ?? throw new GoShimException(
            $"{place}: {Wording.Quote(name)} is not a format",
            Wording.DidYouMean(name, Names) ?? Hint
        );
}
