using GoShim.Automation.Jobs;
using GoShim.Automation.Projects;
using GoShim.Automation.Releases.Packaging;
using GoShim.Automation.Tasks;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Launching;
using GoShim.Core.Selection;
using GoShim.Core.Versions;
using GoShim.Updater.Signing;
using Microsoft.Extensions.FileSystemGlobbing;

namespace GoShim.Automation.Releases;

/// <summary>What to build: a commit, the module within it, and the version to call it.</summary>
public sealed record ReleaseOrder(GitCheckout Checkout, GitCommit Commit, string Module, SemanticVersion Version)
{
    /// <summary>Patterns that replace the table's.</summary>
    public IReadOnlyList<string> Targets { get; init; } = [];

    /// <summary>Set by a rebuild, which must use what the first build did.</summary>
    public Request? Toolchain { get; init; }
}

/// <summary>
/// Export, run the `before` tasks, build, package, checksum, sign: into an empty folder, from the commit alone.
/// </summary>
public sealed class ReleasePipeline(Engine engine, JobConsole console, string goshimVersion) : IDisposable
{
    private readonly string work = Directory.CreateTempSubdirectory("goshim-release-").FullName;

    /// <param name="order">What to build.</param>
    /// <param name="output">An empty folder.</param>
    /// <param name="signer">Null for a rebuild, which signs nothing.</param>
    public Checksums Run(ReleaseOrder order, string output, ReleaseSigner? signer)
    {
        order.Checkout.Export(order.Commit.Hash, Path.Join(work, "source"));
        var project = new Project(engine, Paths.Clean(Path.Join(work, "source", order.Module)));
        var modulePath =
            engine.Modules.FindModule(project.Start) is { Module: { } line } file
            && Path.GetDirectoryName(file.Path) == project.Start
                ? line.Value.Trim('"')
                : throw new GoShimException(
                    $"the commit {order.Commit.Hash[..12]} has no {order.Module}go.mod",
                    "commit the module first"
                );
        var table = project.Documents.FirstOrDefault(document => document.Root[ReleaseSpec.Table] is not null);
        if (table is not null && table.Folder != project.Start)
            engine.Reporter.Warn(
                $"the [release] table above {order.Module} is not this module's, and is ignored",
                $"put it in {order.Module}{ProjectFile.Name}"
            );
        var spec = new ReleaseSpec(
            table?.Folder == project.Start ? table.Root[ReleaseSpec.Table] : null,
            engine.Reporter
        );
        var (formats, signCommand, linkerFlags) = (
            spec.Formats,
            spec.SignCommand,
            spec.LinkerFlags($"{order.Version}", order.Commit)
        );
        var signature = ReleaseSigner.SignatureOf(signCommand);

        var launch = Prepare(project, order);
        var compiler = new TargetCompiler(engine, launch, project.Start);
        var targets = spec.Targets(compiler.KnownTargets(), order.Targets, launch.Toolchain.Name);
        RunBefore(project, spec);

        var programs = Programs(compiler.MainPackages(spec.Mains, modulePath, spec.Tags), spec.Name);
        var product = new Product(
            spec.Name ?? (programs is [var only] ? only.Name : ProgramName(modulePath)),
            order.Version,
            order.Commit.Time,
            spec.Details
        )
        {
            Extras = Extras(spec, project.Start),
        };
        engine.Reporter.Notice(
            $"building {product.Name} {order.Version} for {Wording.Count(targets.Count, "target")} with {launch.Toolchain.Name}"
        );
        new Packager(product, formats, output, engine.Reporter).Package(targets, target => new(
                target,
                [
                    .. programs.Select(program =>
                    {
                        var path = Path.Join(work, "built", $"{target}", program.Name + target.ExecutableSuffix);
                        compiler.Build(target, program.Package, path, spec, linkerFlags);
                        return new BuiltProgram(program.Name, path);
                    }),
                ]
            ));

        var receipt = launch.Toolchain.Release is { } release ? engine.Store.ReceiptOf(release) : null;
        new Manifest(
            product.Name,
            order.Commit.Hash,
            order.Module,
            new(launch.Toolchain.Name, receipt?.Platform, receipt?.Sha256, receipt?.H1)
        )
        {
            Targets = [.. targets.Select(target => $"{target.OS}/{target.Arch}")],
            Files = [.. FileReader.Names(output).Order(StringComparer.Ordinal)],
            Signature = signature,
        }.Write(output, product, goshimVersion);
        var checksums = new ReleaseFolder(output).WriteChecksums(order.Version);
        signer?.Sign(output, signCommand);
        return checksums;
    }

    /// <summary>
    /// Builds a release again from what its manifest says, and lists each package that comes out differently.
    /// </summary>
    public List<string> Reproduce(string folder, Checksums published, GitCheckout checkout)
    {
        if (
            Manifest.Read(folder) is not { } manifest
            || !manifest.Commit.All(char.IsAsciiHexDigit)
            || manifest.Module.Split('/', '\\').Contains("..")
        )
            throw new GoShimException(
                $"{folder} has no usable {Manifest.Name}",
                "only what `goshim release build` made can be rebuilt"
            );
        var order = new ReleaseOrder(checkout, checkout.Commit(manifest.Commit), manifest.Module, published.Version)
        {
            Targets = manifest.Targets,
            Toolchain = Release.FromName(manifest.Toolchain.Name)?.Request
                ?? Request.Parse(manifest.Toolchain.Name, Manifest.Name),
        };
        var output = Directory.CreateDirectory(Path.Join(work, "rebuilt")).FullName;
        var rebuilt = Run(order, output, signer: null);
        var rebuiltManifest = Manifest.Read(output)!;
        var made = manifest.Files.Union(rebuiltManifest.Files).ToList();
        if (published.Files.Select(file => file.Name).Except([.. made, Manifest.Name]).ToList() is { Count: > 0 } added)
            engine.Reporter.Warn(
                $"these were added after the build, so a rebuild says nothing of them: {string.Join(", ", added)}"
            );
        return
        [
            .. manifest.Agrees(rebuiltManifest)
                ? []
                : new[]
                {
                    $"{Manifest.Name} names another product, or a toolchain with another hash, than the rebuild has",
                },
            .. made.Where(name => published.HashOf(name) != rebuilt.HashOf(name))
                .Select(name =>
                    $"{name} is not reproduced: published {published.HashOf(name) ?? "nothing"}, rebuilt {rebuilt.HashOf(name) ?? "nothing"}"
                ),
        ];
    }

    public void Dispose() => FileMoves.TryDelete(work);

    /// <summary>
    /// The commit chooses the toolchain. A variable, or a manifest, that would choose otherwise is refused.
    /// </summary>
    private Launch Prepare(Project project, ReleaseOrder order)
    {
        var committed = engine.Selector.SelectByFiles(project.Start) is { } choice
            ? engine.Resolver.Resolve(choice)
            : null;
        var isFixed =
            committed is { Release: { } release }
            && (committed.Lock is not null || committed.Choice.Written?.Fixed == release);
        if (order.Toolchain is not null && !(isFixed && committed!.Release!.Request == order.Toolchain))
        {
            return isFixed
                ? throw new GoShimException(
                    $"the release was built with {order.Toolchain}, but its commit selects {committed!.Name}",
                    "do not use it until you know why"
                )
                : engine.Planner.Prepare(project.Start, order.Toolchain);
        }
        if (
            committed is not null
            && engine.Selector.SelectIn(project.Start) is { Reason.Step: < SelectionStep.PinFile } forced
            && engine.Resolver.Resolve(forced).Name != committed.Name
        )
            throw new GoShimException(
                $"{forced.Reason} asks for {forced.Request}, but a release is built with what its commit selects, {committed.Name}",
                "unset it"
            );

        var launch = engine.Planner.Prepare(project.Start);
        if (!isFixed)
            engine.Reporter.Warn(
                $"the commit does not fix the toolchain, so another machine may not choose {launch.Toolchain.Name}",
                $"run `goshim lock`, or pin an exact release in {ProjectFile.Name}"
            );
        return launch;
    }

    private void RunBefore(Project project, ReleaseSpec spec)
    {
        // Their output goes to stderr: stdout is for the list of what was built.
        var runner = new JobRunner(console with { Output = console.Errors }, Environment.ProcessorCount);
        if (
            new TaskPlan(engine, project, spec.Before, [])
                .Run(runner, inherit: false)
                .Find(result => result.Status == JobStatus.Failed) is
            { } failed
        )
            throw new GoShimException(
                $"the task {failed.Name} failed with exit code {failed.ExitCode}, so nothing was built",
                "fix that, commit, and run again"
            );
    }

    private static string ProgramName(string package) => ToolSpec.Parse($"{package}@none", "go.mod").Name;

    private static List<(string Name, string Package)> Programs(List<string> packages, string? name)
    {
        List<(string Name, string Package)> programs =
        [
            .. packages.Select(package =>
                (packages.Count == 1 && name is not null ? name : ProgramName(package), package)
            ),
        ];
        return programs.CountBy(program => program.Name).FirstOrDefault(count => count.Value > 1) is { Key: { } twice }
            ? throw new GoShimException(
                $"two main packages would both be called {twice}",
                "choose with `main` in [release]"
            )
            : programs;
    }

    private static List<PackedFile> Extras(ReleaseSpec spec, string folder) =>
        [
            .. spec
                .Files.SelectMany(glob =>
                {
                    var found = glob.Split('/', '\\').Contains("..")
                        ? []
                        : new Matcher(StringComparison.Ordinal)
                            .AddInclude(glob)
                            .AddInclude($"{glob.TrimEnd('/')}/**")
                            .AddExclude("**/.git/**")
                            .GetResultsInFullPath(folder)
                            .ToList();
                    // A link could bring in a file of this machine's.
                    return
                        found.Count > 0
                        && found.TrueForAll(path =>
                            FileReader.RealPath(path) is { } real && Paths.IsWithin(real, FileReader.RealPath(folder)!)
                        )
                        ? found
                        : throw new GoShimException(
                            $"`files` has {Wording.Quote(glob)}, which matches no committed file within the module",
                            "correct the pattern, or commit the file"
                        );
                })
                .Distinct()
                .Select(path => new PackedFile(
                    Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/'),
                    File.ReadAllBytes(path),
                    !OperatingSystem.IsWindows() && File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute)
                )),
        ];
}
