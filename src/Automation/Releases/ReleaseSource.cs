using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Projects;
using GoShim.Core.Selection;
using GoShim.Core.Text;

namespace GoShim.Automation.Releases;

/// <summary>The files that a release is built from, and the release settings in them.</summary>
public sealed class ReleaseSource(ReleaseBuildRequest order, Project project, string modulePath, ReleaseSpec spec)
{
    public ReleaseBuildRequest Order => order;

    /// <summary>The project, as seen from the module's folder.</summary>
    public Project Project => project;

    public string ModulePath => modulePath;
    public ReleaseSpec Spec => spec;

    // These settings are read eagerly, so that a mistake in them is found before anything is installed or built.
    public IReadOnlyList<IPackageFormat> Formats { get; } = spec.Formats;
    public Naming Naming { get; } = spec.Naming(order.Remote);
    public SignCommand? SignCommand { get; } = spec.SignCommand is { } words ? new(words, order.Values) : null;
    public bool SignsAll { get; } = spec.SignsAll;
}

/// <summary>Provides the source files for a <see cref="ReleaseBuildRequest"/>.</summary>
public sealed class ReleaseExporter(ProjectFinder projects, ModuleFinder modules, IReporter reporter)
{
    /// <summary>Exports the commit into its own folder, so that the release is built from the commit alone.</summary>
    internal ReleaseSource Export(ReleaseBuildRequest order, WorkFolder work)
    {
        GitExport.Make(order.Checkout.Top, order.Commit.Hash, work.Source);
        if (!order.IsSnapshot && !order.IsFormat1)
            GitExport.Tag(work.Source, order.Module + order.Version.Tag);
        return SourceAt(Paths.Clean(Path.Join(work.Source, order.Module)), order);
    }

    /// <summary>The files as they are now, for a dry run.</summary>
    internal ReleaseSource WorkingTree(ReleaseBuildRequest order) => SourceAt(order.Checkout.Folder, order);

    private ReleaseSource SourceAt(string folder, ReleaseBuildRequest order)
    {
        var project = projects.At(folder);
        var modulePath = ModulePathOf(project, order);
        return new(order, project, modulePath, new(TableOf(project, order), reporter, order.Format));
    }

    private string ModulePathOf(Project project, ReleaseBuildRequest order)
    {
        if (modules.FindModule(project.Start) is { Module: { } line } file && file.Folder == project.Start)
            return line.Value.Trim('"');
        throw new GoShimException(
            $"the commit {order.Commit.Hash[..12]} has no {order.Module}go.mod",
            "commit the module first"
        );
    }

    private TomlValue? TableOf(Project project, ReleaseBuildRequest order)
    {
        var nearest = project.Documents.FirstOrDefault(document => document.Root[ReleaseSpec.Table] is not null);
        if (nearest is null)
            return null;
        // Parse the file again under its path in the user's checkout, so that messages show that path.
        var knownAs = Paths.Clean(Path.Join(order.Checkout.Top, order.Module, ProjectFile.Name));
        if (nearest.Folder == project.Start)
            return TomlReader.Parse(File.ReadAllBytes(nearest.Path), knownAs)[ReleaseSpec.Table];
        reporter.Warn(
            $"the [release] table above {order.Module} is not this module's, and is ignored",
            $"put it in {order.Module}{ProjectFile.Name}"
        );
        return null;
    }
}
