using GoShim.Core;
using GoShim.Core.Processes;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>
/// Matches formats to targets, so every file's name is known before anything is built. It then builds and packs several
/// targets at a time, so that packing overlaps building.
/// </summary>
public sealed class Packager
{
    private readonly Product product;
    private readonly IReadOnlyList<TargetBuild> builds;
    private readonly List<Share> shares;

    /// <summary>A format, and the targets that it supports.</summary>
    private sealed record Share(IPackageFormat Format, List<TargetBuild> Builds);

    /// <summary>A planned file's name, and a description of the file for error messages.</summary>
    /// <param name="IsFixed">True if no key of [release] can change the name.</param>
    private sealed record Planned(string Name, string Source, bool IsFixed = false);

    public Packager(
        Product product,
        IReadOnlyList<IPackageFormat> formats,
        IReadOnlyList<TargetBuild> builds,
        IReporter reporter
    )
    {
        this.product = product;
        this.builds = builds;
        shares = [.. formats.Select(format => new Share(format, TakenBy(format, builds)))];
        foreach (var idle in shares.Where(share => share.Builds.Count == 0))
            reporter.Warn($"no target can be packed as {idle.Format.Name}", "add one that can, or remove that format");
        shares.RemoveAll(share => share.Builds.Count == 0);
    }

    /// <summary>
    /// The names of all files, sorted. Throws if two names are equal or differ only in case, because they would be one
    /// file on macOS and Windows.
    /// </summary>
    /// <param name="others">The names of the release's files that are not packages.</param>
    public List<string> DistinctNames(params string[] others)
    {
        List<Planned> files =
        [
            .. shares.SelectMany(FilesOf),
            .. others.Select(name => new Planned(name, "the release's own file")),
        ];
        foreach (var namesakes in files.GroupBy(file => file.Name, StringComparer.OrdinalIgnoreCase))
        {
            if (namesakes.ToList() is not [var first, var second, ..])
                continue;
            var hint =
                first.IsFixed && second.IsFixed
                    ? "leave one of the two out of `targets`"
                    : "put ${os} and ${arch} in `archive-name`, and check `rename` and `checksums-name`";
            throw new GoShimException($"{first.Source} and {second.Source} would both be called {first.Name}", hint);
        }
        return [.. files.Select(file => file.Name).Order(StringComparer.Ordinal)];
    }

    /// <param name="make">Builds a target's programs at their planned paths.</param>
    public void Package(string folder, Action<TargetBuild> make)
    {
        var atOnce = Math.Max(2, Environment.ProcessorCount / 2);
        ParallelRunner.ForEach(builds, atOnce, build =>
        {
            make(build);
            foreach (var share in shares.Where(share => share.Builds.Contains(build)))
                share.Format.Write(product, build, folder);
        });
        foreach (var share in shares)
            share.Format.Finish(product, share.Builds, folder);
    }

    private static List<TargetBuild> TakenBy(IPackageFormat format, IReadOnlyList<TargetBuild> builds)
    {
        var taken = builds.Where(format.Takes);
        if (format.TellsVariantsApart)
            return [.. taken];
        var byPlatform = taken.GroupBy(build => new { build.Platform, build.Musl });
        return
        [
            .. byPlatform.Select(variants =>
                variants.MinBy(build => build.Target.Variant ?? "", StringComparer.Ordinal)!
            ),
        ];
    }

    private IEnumerable<Planned> FilesOf(Share share)
    {
        var format = share.Format;
        foreach (var build in share.Builds)
        {
            foreach (var name in format.FileNames(product, build))
                yield return new(name, $"the {format.Name} for {build.Target}", IsFixed: format is not ArchiveFormat);
        }
        if (format.SpanningFileName(product) is { } spanning)
            yield return new(spanning, $"the {format.Name} file");
    }
}
