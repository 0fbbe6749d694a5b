using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Files;
using GoShim.Core.Formats;
using GoShim.Core.Projects;
using GoShim.Core.Selection;
using GoShim.Core.Text;

namespace GoShim.Automation.Releases;

/// <summary>The files that a release is built from, and the release settings in them.</summary>
public sealed class ReleaseSource(
    ReleaseBuildRequest buildRequest,
    Project project,
    string modulePath,
    ReleaseSpec spec
)
{
    public ReleaseBuildRequest BuildRequest => buildRequest;

    /// <summary>The project, as seen from the module's folder.</summary>
    public Project Project => project;

    public string ModulePath => modulePath;
    public ReleaseSpec Spec => spec;

    /// <summary>True if the dependencies come from a vendor folder, and not from the module cache.</summary>
    public bool IsVendored =>
        File.Exists(Path.Join(project.Nearest("go.work") ?? project.Start, "vendor", "modules.txt"));

    // These settings are read eagerly, so that a mistake in them is found before anything is installed or built.
    public IReadOnlyList<IPackageFormat> Formats { get; } = spec.Formats;
    public Naming Naming { get; } = spec.Naming(buildRequest.Remote);
    public SignCommand? SignCommand { get; } = spec.SignCommand is { } words ? new(words, buildRequest.Values) : null;
    public bool SignsAll { get; } = spec.SignsAll;
}

/// <summary>Provides the source files for a <see cref="ReleaseBuildRequest"/>.</summary>
public sealed class ReleaseExporter(ProjectFinder projects, ModuleFinder modules, IReporter reporter)
{
    /// <summary>Exports the commit into its own folder, so that the release is built from the commit alone.</summary>
    internal ReleaseSource Export(ReleaseBuildRequest buildRequest, WorkFolder work)
    {
        GitExport.Make(buildRequest.Checkout.Top, buildRequest.Commit.Hash, work.Source);
        if (!buildRequest.IsSnapshot)
            GitExport.Tag(work.Source, buildRequest.Module + buildRequest.Version.Tag);
        return SourceAt(Paths.Clean(Path.Join(work.Source, buildRequest.Module)), buildRequest);
    }

    /// <summary>The files as they are now, for a dry run.</summary>
    internal ReleaseSource WorkingTree(ReleaseBuildRequest buildRequest) =>
        SourceAt(buildRequest.Checkout.Folder, buildRequest);

    private ReleaseSource SourceAt(string folder, ReleaseBuildRequest buildRequest)
    {
        var project = projects.At(folder);
        var modulePath = ModulePathOf(project, buildRequest);
        return new(buildRequest, project, modulePath, new(TableOf(project, buildRequest), reporter));
    }

    private string ModulePathOf(Project project, ReleaseBuildRequest buildRequest)
    {
        if (modules.FindModule(project.Start) is { Module: { } line } file && file.Folder == project.Start)
            return line.Value.Trim('"');
        throw new GoShimException(
            $"the commit {buildRequest.Commit.Hash[..12]} has no {buildRequest.Module}go.mod",
            "commit the module first"
        );
    }

    private TomlValue? TableOf(Project project, ReleaseBuildRequest buildRequest)
    {
        var nearest = project.Documents.FirstOrDefault(document => document.Root[ReleaseSpec.Table] is not null);
        if (nearest is null)
            return null;
        // Parse the file again under its path in the user's checkout, so that messages show that path.
        var knownAs = Paths.Clean(Path.Join(buildRequest.Checkout.Top, buildRequest.Module, ProjectFile.Name));
        if (nearest.Folder == project.Start)
            return TomlReader.Parse(File.ReadAllBytes(nearest.Path), knownAs)[ReleaseSpec.Table];
        reporter.Warn(
            $"the [release] table above {buildRequest.Module} is not this module's, and is ignored",
            $"put it in {buildRequest.Module}{ProjectFile.Name}"
        );
        return null;
    }
}
