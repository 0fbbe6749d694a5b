using GoShim.Core;
using GoShim.Core.Projects;
using GoShim.Core.Signing;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

/// <summary>
/// Rebuilds a release from its manifest, and compares the result with the original. It signs nothing.
/// </summary>
public sealed class Rebuilder(
    ProjectFinder projects,
    ReleaseExporter exporter,
    ReleaseToolchains toolchains,
    ReleasePipeline pipeline,
    IReporter reporter
)
{
    private const string LastToRebuildOldFormats = "0.5.0";

    /// <summary>
    /// One line for each thing that comes out differently. The commit is taken from the working folder's checkout.
    /// </summary>
    internal List<string> Differences(string folder, Checksums published)
    {
        var checkout = new GitCheckout(projects.Current.Start);
        var manifest = UsableManifest(folder);
        var tag = new VersionTag(manifest.Tag ?? published.Version.Tag, published.Version);
        var buildRequest = new ReleaseBuildRequest(checkout, checkout.Commit(manifest.Commit), manifest.Module, tag)
        {
            Targets = manifest.Targets,
            IsSnapshot = manifest.IsSnapshot,
            Remote = manifest.Remote is null ? null : Repository.TryParse(manifest.Remote),
        };
        var toolchain = GoRelease.FromName(manifest.Toolchain.Name)?.Request
            ?? Request.Parse(manifest.Toolchain.Name, Manifest.Name);

        using var work = new WorkFolder();
        var output = Directory.CreateDirectory(work.Rebuilt).FullName;
        var source = exporter.Export(buildRequest, work);
        var plan = pipeline.Rebuild(source, toolchains.ForRebuild(source.Project, toolchain), work, output);
        var rebuilt = pipeline.Seal(plan, plan.Manifest, output);
        return Compare(new(manifest, published), new(Manifest.Read(output)!, rebuilt));
    }

    private static Manifest UsableManifest(string folder)
    {
        var manifest = Manifest.Read(folder);
        var isUsable =
            manifest is not null
            && manifest.Commit.All(char.IsAsciiHexDigit)
            && !manifest.Module.Split('/', '\\').Contains("..");
        if (!isUsable)
            throw new GoShimException(
                $"{folder} has no usable {Manifest.Name}",
                "only what `goshim release build` made can be rebuilt"
            );
        if (manifest!.Format < Manifest.NewestFormat)
            throw new GoShimException(
                $"{folder} is a release in format {manifest.Format}, whose packages this goshim does not make",
                $"rebuild it with goshim {LastToRebuildOldFormats}, or verify it without --rebuild"
            );
        return manifest;
    }

    private List<string> Compare(Outcome published, Outcome rebuilt)
    {
        var packages = published.Manifest.Files.Union(rebuilt.Manifest.Files).ToList();
        var added = published
            .Checksums.Files.Select(file => file.Name)
            .Except([.. packages, .. published.Manifest.PackageSignatures, Manifest.Name])
            .ToList();
        if (added.Count > 0)
            reporter.Warn(
                $"these were added after the build, so a rebuild does not check them: {string.Join(", ", added)}"
            );

        List<string> differences = [];
        if (!published.Manifest.Agrees(rebuilt.Manifest))
            differences.Add(
                $"{Manifest.Name} names another product, or a toolchain with another hash, than the rebuild has"
            );
        foreach (var name in packages.Where(name => published.HashOf(name) != rebuilt.HashOf(name)))
            differences.Add(
                $"{name} is not reproduced: published {published.HashOf(name)}, rebuilt {rebuilt.HashOf(name)}"
            );
        return differences;
    }

    /// <summary>What one build made.</summary>
    private sealed record Outcome(Manifest Manifest, Checksums Checksums)
    {
        public string HashOf(string name) => Checksums.HashOf(name) ?? "nothing";
    }
}
