using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Signing;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>Packages programs that were built elsewhere, and writes the packages into the same folder.</summary>
public sealed class PrebuiltPackager(TrackedEnvironment environment, IReporter reporter)
{
    private const uint EarliestZipTime = 315_532_800;

    /// <summary>
    /// The timestamp for packed files. There is no commit to take it from, so it is SOURCE_DATE_EPOCH (the convention
    /// of reproducible builds), or else the earliest time that a zip can hold.
    /// </summary>
    public DateTimeOffset Time =>
        DateTimeOffset.FromUnixTimeSeconds(
            uint.TryParse(environment.Variable("SOURCE_DATE_EPOCH"), out var seconds) ? seconds : EarliestZipTime
        );

    public List<TargetBuild> Package(string folder, Product product, IReadOnlyList<IPackageFormat> formats)
    {
        PackedSecrets.RequireNoneAmong(product.Extras, key: null, "leave out its --file");
        var name = product.Name;
        List<TargetBuild> builds = [];
        foreach (var file in FileReader.Names(folder).Order(StringComparer.Ordinal))
        {
            if (PrebuiltName.Parse(file, name) is { } prebuilt)
                builds.Add(new(new(prebuilt.Platform), [new(name, Path.Join(folder, file))]) { Musl = prebuilt.Musl });
        }
        if (builds.Count == 0)
            throw new GoShimException(
                $"{folder} has no program named {name}-OS-ARCH",
                $"name them as in {name}-linux-amd64 and {name}-windows-amd64.exe"
            );
        var packager = new Packager(product, formats, builds, reporter);
        var names = packager.DistinctNames();
        var written = new WrittenFiles(folder);
        if (
            names.Except(written.Unchanged()).Select(each => Path.Join(folder, each)).FirstOrDefault(Path.Exists) is
            { } foreign
        )
            throw WrittenFiles.NotOverwritten(foreign, "move it away, and run this again");
        try
        {
            packager.Package(folder, make: _ => { });
        }
        finally
        {
            written.Add(names);
        }
        return builds;
    }
}
