using GoShim.Core;
using GoShim.Core.Host;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>
/// Makes each target and packs it in every format, several targets at a time, so that packing overlaps building.
/// </summary>
public sealed class Packager(Product product, IReadOnlyList<IPackageFormat> formats, string folder, IReporter reporter)
{
    /// <summary>A target, and the formats that had a place for it.</summary>
    private sealed record Packed(TargetBuild Build, List<IPackageFormat> Formats);

    public void Package<T>(IReadOnlyList<T> targets, Func<T, TargetBuild> make)
    {
        var packed = new Packed[targets.Count];
        var atOnce = Math.Max(2, Environment.ProcessorCount / 2);
        SideBySide.ForEach(Enumerable.Range(0, targets.Count), atOnce, index =>
            packed[index] = Pack(make(targets[index]))
        );

        foreach (var format in formats)
        {
            var builds = packed
                .Where(target => target.Formats.Contains(format))
                .Select(target => target.Build)
                .ToList();
            if (builds.Count > 0)
                format.Finish(product, builds, folder);
            else
                reporter.Warn($"no target can be packed as {format.Name}", "add one that can, or remove that format");
        }
    }

    private Packed Pack(TargetBuild build)
    {
        var packed = new Packed(build, []);
        foreach (var format in formats)
        {
            if (format.Write(product, build, folder))
                packed.Formats.Add(format);
        }
        return packed;
    }
}
