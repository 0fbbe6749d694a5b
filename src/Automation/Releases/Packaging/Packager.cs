using System.Runtime.ExceptionServices;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Versions;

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
    public static List<IPackageFormat> Parse(IReadOnlyList<string> names, string place)
    {
        IPackageFormat[] all =
        [
            new ArchiveFormat(),
            new BinaryFormat(),
            new NpmFormat(),
            new WheelFormat(),
            new DebFormat(),
        ];
        var hint = $"the formats are {string.Join(", ", all.Select(format => format.Name))}";
        return names.Count == 0
            ? throw new GoShimException($"{place}: no format is named", hint)
            :
            [
                .. names
                    .Distinct()
                    .Select(name =>
                        Array.Find(all, format => format.Name == name)
                        ?? throw new GoShimException(
                            $"{place}: {Wording.Quote(name)} is not a format",
                            Wording.DidYouMean(name, all.Select(format => format.Name)) ?? hint
                        )
                    ),
            ];
    }
}

/// <summary>
/// Makes each target and packs it in every format, several targets at a time, so that packing overlaps building.
/// </summary>
public sealed class Packager(Product product, IReadOnlyList<IPackageFormat> formats, string folder, IReporter reporter)
{
    public void Package<T>(IReadOnlyList<T> targets, Func<T, TargetBuild> make)
    {
        var done = new (TargetBuild Build, List<IPackageFormat> Formats)[targets.Count];
        try
        {
            Parallel.For(
                0,
                targets.Count,
                new() { MaxDegreeOfParallelism = Math.Max(2, Environment.ProcessorCount / 2) },
                index =>
                {
                    var build = make(targets[index]);
                    done[index] = (build, [.. formats.Where(format => format.Write(product, build, folder))]);
                }
            );
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
        foreach (var format in formats)
        {
            if (
                done.Where(target => target.Formats.Contains(format)).Select(target => target.Build).ToList() is
                { Count: > 0 } builds
            )
                format.Finish(product, builds, folder);
            else
                reporter.Warn($"no target can be packed as {format.Name}", "add one that can, or remove that format");
        }
    }

    /// <summary>The programs in a folder that are named NAME-GOOS-GOARCH[-musl][.exe].</summary>
    public static List<TargetBuild> FindPrebuilt(string folder, string name) =>
        [
            .. from file in FileReader.Names(folder).Order(StringComparer.Ordinal)
            where file.StartsWith(name + "-", StringComparison.Ordinal)
            let rest = file[(name.Length + 1)..].Replace(".exe", "")
            let platform = Platform.TryParse(rest.Replace("-musl", ""))
            where platform is not null
            select new TargetBuild(platform, [new(name, Path.Join(folder, file))])
            {
                Musl = rest.EndsWith("-musl", StringComparison.Ordinal),
            },
        ];
}
