using GoShim.Core;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>One kind of output.</summary>
public interface IPackageFormat
{
    string Name { get; }

    /// <summary>
    /// False if the format's installer selects by platform only. The format then gets the lowest CPU variant of each
    /// platform.
    /// </summary>
    bool TellsVariantsApart => true;

    /// <summary>False if the format does not support this target.</summary>
    bool Takes(TargetBuild build) => true;

    /// <summary>
    /// The names of the files that <see cref="Write"/> creates. Called before the programs are built.
    /// </summary>
    IEnumerable<string> FileNames(Product product, TargetBuild build) => [];

    void Write(Product product, TargetBuild build, string folder) { }

    /// <summary>The name of the file that <see cref="Finish"/> creates; null if there is none.</summary>
    string? SpanningFileName(Product product) => null;

    /// <summary>
    /// Writes the file that covers all of the format's targets, such as a Homebrew formula. Called after the files of
    /// every target have been written.
    /// </summary>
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
