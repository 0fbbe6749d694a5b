using GoShim.Automation.Jobs;
using GoShim.Core;
using GoShim.Core.Projects;
using GoShim.Core.Selection;
using GoShim.Core.Signing;
using GoShim.Core.Versions;

namespace GoShim.Automation.Releases;

public sealed record BuildOptions
{
    /// <summary>Null for the tag on HEAD.</summary>
    public SemanticVersion? Version { get; init; }

    /// <summary>Allow an untagged or changed tree.</summary>
    public bool Snapshot { get; init; }

    /// <summary>Null for dist, in the module's folder.</summary>
    public string? Output { get; init; }

    /// <summary>Target patterns that replace `targets` in [release].</summary>
    public IReadOnlyList<string> Targets { get; init; } = [];

    public SigningKey? Key { get; init; }

    /// <summary>Build nothing: only plan the release, using the working tree and not the commit.</summary>
    public bool DryRun { get; init; }
}

/// <param name="Files">The paths of the release's files.</param>
public sealed record BuiltProductRelease(
    SemanticVersion Version,
    GitCommit Commit,
    Manifest Manifest,
    IReadOnlyList<string> Files
);

/// <summary>Makes a new release of the module at HEAD: export, build, sign, and move into place.</summary>
public sealed class ReleaseBuilder(
    ModuleFinder modules,
    ReleaseExporter exporter,
    ReleaseToolchains toolchains,
    ReleasePipeline pipeline,
    JobConsole console
)
{
    public BuiltProductRelease Build(Project project, BuildOptions options)
    {
        var module = modules.FindModule(project.Start)?.Folder
            ?? throw new GoShimException("there is no go.mod here or above", "run this inside the module to release");
        var buildRequest = BuildRequestAtHead(new(module), options);
        var folder = options.Output ?? Path.Join(module, "dist");
        using var work = new WorkFolder();
        try
        {
            return options.DryRun
                ? Plan(buildRequest, work, folder, options.Key)
                : Make(buildRequest, work, folder, options.Key);
        }
        catch (GoShimException failure)
        {
            throw work.InTermsOf(buildRequest.Checkout, failure);
        }
    }

    private BuiltProductRelease Plan(ReleaseBuildRequest buildRequest, WorkFolder work, string folder, SigningKey? key)
    {
        var source = exporter.WorkingTree(buildRequest);
        var manifest = pipeline.Plan(source, toolchains.ForBuild(source.Project), work.Programs).Manifest;
        var signatures = new ReleaseSigner(source, key, folder, console).PlannedNames(manifest);
        string[] names = [.. manifest.Files, Manifest.Name, manifest.ChecksumsName, .. signatures];
        var paths = names.Order(StringComparer.Ordinal).Select(name => Path.Join(folder, name));
        return new(buildRequest.Version, buildRequest.Commit, manifest, [.. paths]);
    }

    private BuiltProductRelease Make(ReleaseBuildRequest buildRequest, WorkFolder work, string folder, SigningKey? key)
    {
        using var output = new OutputFolder(folder);
        var source = exporter.Export(buildRequest, work);
        var signer = new ReleaseSigner(source, key, output.Staging, console);
        var plan = pipeline.Build(source, toolchains.ForBuild(source.Project), work, output.Staging, key);

        var manifest = plan.Manifest with { PackageSignatures = signer.SignPackages(plan.Manifest.Files) };
        pipeline.Seal(plan, manifest, output.Staging);
        signer.SignChecksums(manifest.ChecksumsName);
        return new(buildRequest.Version, buildRequest.Commit, manifest, output.Publish());
    }

    private static SemanticVersion UntaggedVersion(GitCheckout checkout, GitCommit commit, bool isSnapshot)
    {
        if (!isSnapshot)
            throw new GoShimException(
                "HEAD has no version tag",
                $"run `git tag {checkout.TagPrefix}v1.2.3`, or give --version or --snapshot"
            );
        return new("0.0.0", $"snapshot.g{commit.ShortHash}", "");
    }

    private ReleaseBuildRequest BuildRequestAtHead(GitCheckout checkout, BuildOptions options)
    {
        var commit = checkout.Commit("HEAD");
        if (!options.DryRun)
            RequireCommitted(checkout, options.Snapshot);
        var tags = checkout.TagsAt("HEAD");
        var version = options.Version
            ?? tags.FirstOrDefault()?.Version
            ?? UntaggedVersion(checkout, commit, options.Snapshot || options.DryRun);
        var tag = tags.Find(tag => tag.Version == version);
        if (tag is null && tags is [var other, ..])
            console.Reporter.Warn(
                $"HEAD is tagged {other.Name}, but is being built as {version}",
                "leave out --version to use the tag"
            );
        return new(checkout, commit, checkout.Prefix, tag ?? new(checkout.Prefix + version.Tag, version))
        {
            Targets = options.Targets,
            IsSnapshot = options.Snapshot,
            Remote = checkout.Remote,
        };
    }

    private void RequireCommitted(GitCheckout checkout, bool isSnapshot)
    {
        if (checkout.DescribeUncommitted() is not { } changes)
            return;
        var problem = $"{changes}, and a release is built from HEAD";
        if (!isSnapshot)
            throw new GoShimException(problem, "commit first, or give --snapshot");
        console.Reporter.Warn(problem);
    }
}
