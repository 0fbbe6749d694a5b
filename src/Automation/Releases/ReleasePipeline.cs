using GoShim.Automation.Jobs;
using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tasks;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Launching;
using GoShim.Core.OwnReleases;
using GoShim.Core.Signing;
using GoShim.Core.Store;

namespace GoShim.Automation.Releases;

/// <summary>All that is known of a release before it is built.</summary>
/// <param name="Manifest">The manifest, which lists the packages that will be made.</param>
internal sealed record ReleasePlan(Product Product, Manifest Manifest, Packager Packager, Action<TargetBuild> Compile)
{
    public required List<Target> Targets { get; init; }
    public required List<MainPackage> Packages { get; init; }
}

/// <summary>
/// Checks the inputs, runs the `before` tasks, plans, builds and packages, then writes the manifest and the checksums.
/// The input is a <see cref="ReleaseSource"/>, and the output goes into an empty folder.
/// </summary>
public sealed class ReleasePipeline(
    TaskRunner tasks,
    ReleaseToolchains toolchains,
    GoEnvironment go,
    ToolchainStore store,
    JobConsole console,
    OwnBuild goshim
)
{
    /// <param name="programs">The folder that the programs will be built in.</param>
    internal ReleasePlan Plan(ReleaseSource source, Launch launch, string programs)
    {
        var compiler = new TargetCompiler(source, new(source, launch, go));
        var targets = compiler.Targets();
        new ReleaseWarnings(source, go, console.Reporter).Give(targets);
        var packages = compiler.MainPackages();
        var product = ProductOf(source, packages, launch.Toolchain);
        var linkerFlags = targets.ToDictionary(
            target => target,
            target => source.Spec.LinkerFlags(product.Values, target)
        );

        var builds = targets.ConvertAll(target => TargetCompiler.Place(target, packages, programs));
        var packager = new Packager(product, source.Formats, builds, console.Reporter);
        var manifest = ManifestOf(source, product, targets, launch.Toolchain);
        string[] own = [Manifest.Name, manifest.ChecksumsName];
        var files = packager.DistinctNames(own).Except(own);
        return new(
            product,
            manifest with
            {
                Files = [.. files],
                IsPartial = compiler.LeavesOutListed(targets),
            },
            packager,
            build => compiler.Build(build, packages, linkerFlags[build.Target])
        )
        {
            Targets = targets,
            Packages = packages,
        };
    }

    /// <summary>For a new release, which must also hold all that the working tree builds, and no private key.</summary>
    internal ReleasePlan Build(ReleaseSource source, Launch launch, WorkFolder work, string output, SigningKey? key)
    {
        using var withheld = Tokens.Withhold(source.Spec);
        var plan = Prepare(source, launch, work);
        var sourceFiles = new SourceFiles(source, new(source, launch, go), console.Reporter);
        sourceFiles.RequireAllExported(work, plan.Targets, plan.Packages);
        PackedSecrets.RequireNoneAmong(
            plan.Product.Extras,
            key,
            "take it out of the repository, or out of `files` in [release]"
        );
        void CompileAndCheck(TargetBuild build)
        {
            plan.Compile(build);
            PackedSecrets.RequireNoKeyIn(build, key);
        }
        return Make(plan with { Compile = CompileAndCheck }, launch, output);
    }

    internal ReleasePlan Rebuild(ReleaseSource source, Launch launch, WorkFolder work, string output)
    {
        using var withheld = Tokens.Withhold(source.Spec);
        return Make(Prepare(source, launch, work), launch, output);
    }

    private ReleasePlan Prepare(ReleaseSource source, Launch launch, WorkFolder work)
    {
        toolchains.RequireUnchanged(launch.Toolchain);
        var dependencies = new Dependencies(source, new(source, launch, go));
        dependencies.VerifyCache(mayWait: true);
        RunBeforeTasks(source, launch);
        dependencies.VerifyCache(mayWait: false);
        var plan = Plan(source, launch, work.Programs);
        dependencies.Download(plan.Targets, plan.Packages);
        return plan;
    }

    private ReleasePlan Make(ReleasePlan plan, Launch launch, string output)
    {
        var count = Wording.Count(plan.Manifest.Targets.Count, "target");
        console.Reporter.Notice(
            $"building {plan.Product.Name} {plan.Product.Version} for {count} with {launch.Toolchain.Name}"
        );
        plan.Packager.Package(output, plan.Compile);

        // The final names can differ from the plan: if a program uses cgo, its wheel's name includes the glibc version
        // that the built program requires.
        var made = FileReader.Names(output).Order(StringComparer.Ordinal);
        return plan with { Manifest = plan.Manifest with { Files = [.. made] } };
    }

    internal Checksums Seal(ReleasePlan plan, Manifest manifest, string output)
    {
        manifest.Write(output, plan.Product, $"{goshim.Version}");
        return new ReleaseFolder(output, manifest.ChecksumsName).WriteChecksums(plan.Product.Version);
    }

    private static Product ProductOf(ReleaseSource source, List<MainPackage> packages, Toolchain toolchain)
    {
        var buildRequest = source.BuildRequest;
        var ownName = packages is [var only] ? only.Program : ToolSpec.ProgramName(source.ModulePath);
        return new(
            source.Spec.Name ?? ownName,
            buildRequest.Version,
            buildRequest.Commit.Time,
            source.Spec.Details(buildRequest.Remote)
        )
        {
            Extras = ExtraFiles.Read(source.Spec.Files, source.Project),
            Naming = source.Naming,
            Values = buildRequest.Values,
            Compiler = toolchain.Version,
        };
    }

    private void RunBeforeTasks(ReleaseSource source, Launch release)
    {
        TaskGo GoIn(string folder)
        {
            var launch = toolchains.ForTask(folder, source.Project, release);
            var inExport = Paths.Upwards(folder).TakeWhile(above => Paths.IsWithin(above, source.Project.Root));
            var workspace = inExport.FirstOrDefault(above => File.Exists(Path.Join(above, "go.work")));
            return new(launch, [.. ReleaseGo.SettingsFor(launch, workspace, go), .. source.Spec.VariablesForAll()]);
        }

        var plan = new TaskPlan(source.Project, new(source.Spec.Before), console.Reporter);
        // The tasks' output goes to stderr, because stdout is for the list of built files.
        var runner = new JobRunner(console with { Output = console.Errors }, Environment.ProcessorCount);
        var results = tasks.Run(plan, runner, inherit: false, GoIn);
        if (results.Find(result => result.Status == JobStatus.Failed) is not { } failed)
            return;
        throw new GoShimException(
            $"the task {failed.Name} failed with exit code {failed.ExitCode}, so nothing was built",
            "fix that, commit, and run again"
        );
    }

    private Manifest ManifestOf(ReleaseSource source, Product product, List<Target> targets, Toolchain toolchain)
    {
        var buildRequest = source.BuildRequest;
        var receipt = toolchain.Release is { } release ? store.ReceiptOf(release) : null;
        var compiler = new ManifestToolchain(toolchain.Name, receipt?.Platform, receipt?.Sha256, receipt?.H1);
        var checksums = source.Spec.ChecksumsName is { } template
            ? Product.NameFrom(template, product.Values)
            : Checksums.Name;
        return new(product.Name, buildRequest.Commit.Hash, buildRequest.Module, compiler)
        {
            Targets = targets.ConvertAll(target => $"{target}"),
            Files = [],
            ChecksumsName = checksums,
            Signature = source.SignCommand?.SignatureOf(checksums),
            Tag = buildRequest.Tag.Name,
            IsSnapshot = buildRequest.IsSnapshot,
            Remote = buildRequest.Remote?.ToString(),
        };
    }
}
