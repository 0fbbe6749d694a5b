using GoShim.Automation.Jobs;
using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tasks;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Store;
using GoShim.Core.Versions;
using GoShim.Updater.Signing;
using GoShim.Updater.Updating;

namespace GoShim.Automation.Releases;

/// <summary>
/// Run the `before` tasks, build and package, write the manifest, checksum: from an exported commit into an empty
/// folder.
/// </summary>
public sealed class ReleasePipeline(
    TaskRunner tasks,
    GoEnvironment go,
    ToolchainStore store,
    JobConsole console,
    OwnBuild goshim
)
{
    internal Checksums Run(ReleaseSource source, Launch launch, WorkFolder work, string output)
    {
        var compiler = new TargetCompiler(source, launch, go);
        var targets = compiler.Targets();

        RunBeforeTasks(source);
        var packages = compiler.MainPackages();
        var product = ProductOf(source, packages);
        Announce(product, targets, launch.Toolchain);
        var packager = new Packager(product, source.Formats, output, console.Reporter);
        packager.Package(targets, target => compiler.Build(target, packages, work.Programs));
        WriteManifest(source, product, targets, launch.Toolchain, output);
        return new ReleaseFolder(output).WriteChecksums(product.Version);
    }

    private static Product ProductOf(ReleaseSource source, List<MainPackage> packages)
    {
        var ownName = packages is [var only] ? only.Program : ToolSpec.ProgramName(source.ModulePath);
        return new(source.Spec.Name ?? ownName, source.Order.Version, source.Order.Commit.Time, source.Spec.Details)
        {
            Extras = ExtraFiles.Read(source.Spec.Files, source.Project.Start),
        };
    }

    private void RunBeforeTasks(ReleaseSource source)
    {
        var plan = new TaskPlan(source.Project, source.Spec.Before, arguments: [], console.Reporter);
        // Their output goes to stderr: stdout is for the list of what was built.
        var runner = new JobRunner(console with { Output = console.Errors }, Environment.ProcessorCount);
        var results = tasks.Run(plan, runner, inherit: false);
        if (results.Find(result => result.Status == JobStatus.Failed) is not { } failed)
            return;
        throw new GoShimException(
            $"the task {failed.Name} failed with exit code {failed.ExitCode}, so nothing was built",
            "fix that, commit, and run again"
        );
    }

    private void Announce(Product product, List<Platform> targets, Toolchain toolchain)
    {
        var count = Wording.Count(targets.Count, "target");
        console.Reporter.Notice($"building {product.Name} {product.Version} for {count} with {toolchain.Name}");
    }

    private void WriteManifest(
        ReleaseSource source,
        Product product,
        List<Platform> targets,
        Toolchain toolchain,
        string output
    )
    {
        var receipt = toolchain.Release is { } release ? store.ReceiptOf(release) : null;
        var compiler = new ManifestToolchain(toolchain.Name, receipt?.Platform, receipt?.Sha256, receipt?.H1);
        var manifest = new Manifest(product.Name, source.Order.Commit.Hash, source.Order.Module, compiler)
        {
            Targets = targets.ConvertAll(target => target.Target),
            Files = [.. FileReader.Names(output).Order(StringComparer.Ordinal)],
            Signature = source.SignCommand?.SignatureName,
        };
        manifest.Write(output, product, $"{goshim.Version}");
    }
}
