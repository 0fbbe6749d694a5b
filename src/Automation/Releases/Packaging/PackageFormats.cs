using GoShim.Core;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>One kind of output.</summary>
public interface IPackageFormat
{
    string Name { get; }

    /// <summary>False if its installer goes by platform alone. It then gets each platform's lowest variant.</summary>
    bool TellsVariantsApart => true;

    /// <summary>False if the format has no place for this platform.</summary>
    bool Takes(TargetBuild build) => true;

    /// <summary>What <see cref="Write"/> makes. It is asked before the programs exist.</summary>
    IEnumerable<string> FileNames(Product product, TargetBuild build) => [];

    void Write(Product product, TargetBuild build, string folder) { }

    /// <summary>What <see cref="Finish"/> makes, if anything.</summary>
    string? SpanningFileName(Product product) => null;

    /// <summary>Writes whatever spans the platforms that it took, once every other file is there.</summary>
    void Finish(Product product, IReadOnlyList<TargetBuild> builds, string folder) { }
}

public static class PackageFormats
{
    private static IPackageFormat[] All =>
        [
            new ArchiveFormat(),
            new BinaryFormat(),
            new NpmFormat(),
            new WheelFormat(),
            new DebFormat(),
            new RpmFormat(),
            new HomebrewFormat(),
            new ScoopFormat(),
        ];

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
