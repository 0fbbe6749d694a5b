using GoShim.Automation.Jobs;
using GoShim.Automation.Projects;
using GoShim.Core;
using GoShim.Core.Selection;
using GoShim.Updater.Signing;

namespace GoShim.Automation.Releases;

public sealed record BuildOptions
{
    /// <summary>Null for the tag on HEAD.</summary>
    public SemanticVersion? Version { get; init; }

    /// <summary>Allow an untagged or changed tree.</summary>
    public bool Snapshot { get; init; }

    /// <summary>Null for dist, in the module's folder.</summary>
    public string? Output { get; init; }

    /// <summary>Patterns that replace the table's.</summary>
    public IReadOnlyList<string> Targets { get; init; } = [];

    public SigningKey? Key { get; init; }
}

public sealed record BuiltRelease(SemanticVersion Version, GitCommit Commit, IReadOnlyList<string> Files);

/// <summary>Makes a new release of the module at HEAD: export, build, sign, publish.</summary>
public sealed class ReleaseBuilder(
    ModuleFinder modules,
    ReleaseExporter exporter,
    ReleaseToolchains toolchains,
    ReleasePipeline pipeline,
    JobConsole console
)
{
    public BuiltRelease Build(Project project, BuildOptions options)
    {
        var module = modules.FindModule(project.Start)?.Folder
            ?? throw new GoShimException("there is no go.mod here or above", "run this inside the module to release");
        var order = OrderAtHead(new(module), options);
        using var output = new OutputFolder(options.Output ?? Path.Join(module, "dist"));
        using var work = new WorkFolder();

        var source = exporter.Export(order, work);
        pipeline.Run(source, toolchains.ForBuild(source.Project), work, output.Staging);
        if (options.Key is not null)
            new ReleaseFolder(output.Staging).Sign(options.Key);
        source.SignCommand?.Run(output.Staging, module, console.Errors);
        return new(order.Version, order.Commit, output.Publish());
    }

    private static SemanticVersion UntaggedVersion(GitCommit commit, bool isSnapshot)
    {
        if (!isSnapshot)
            throw new GoShimException(
                "HEAD has no version tag",
                "run `git tag v1.2.3`, or give --version or --snapshot"
            );
        return new("0.0.0", $"snapshot.g{commit.Hash[..7]}", "");
    }

    private ReleaseOrder OrderAtHead(GitCheckout checkout, BuildOptions options)
    {
        var commit = checkout.Commit("HEAD");
        RequireCommitted(checkout.Uncommitted(), options.Snapshot);
        var version = options.Version ?? checkout.TaggedVersion() ?? UntaggedVersion(commit, options.Snapshot);
        return new(checkout, commit, checkout.Prefix, version) { Targets = options.Targets };
    }

    private void RequireCommitted(List<string> changes, bool isSnapshot)
    {
        if (changes.Count == 0)
            return;
        var subject = changes.Count == 1 ? $"{changes[0]} is" : $"{changes[0]} and {changes.Count - 1} more are";
        var problem = $"{subject} not committed, and a release is built from HEAD";
        if (!isSnapshot)
            throw new GoShimException(problem, "commit first, or give --snapshot");
        console.Reporter.Warn(problem);
    }
}
