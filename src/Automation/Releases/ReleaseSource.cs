using GoShim.Automation.Projects;
using GoShim.Automation.Releases.Packaging;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Selection;
using GoShim.Core.Text;

namespace GoShim.Automation.Releases;

/// <summary>A commit, exported to a folder of its own, and what its files say about the release.</summary>
public sealed class ReleaseSource(ReleaseOrder order, Project project, string modulePath, ReleaseSpec spec)
{
    public ReleaseOrder Order => order;

    /// <summary>It starts at the module's folder within the export.</summary>
    public Project Project => project;

    public string ModulePath => modulePath;
    public ReleaseSpec Spec => spec;

    // Read at once, so that a mistake in one of them is found before anything is installed or built.
    public IReadOnlyList<IPackageFormat> Formats { get; } = spec.Formats;
    public SignCommand? SignCommand { get; } = spec.SignCommand;
    public string LinkerFlags { get; } = spec.LinkerFlags(order.Version, order.Commit);
}

/// <summary>Exports the commit of an order, so that a release is built from it alone.</summary>
public sealed class ReleaseExporter(ProjectFinder projects, ModuleFinder modules, IReporter reporter)
{
    internal ReleaseSource Export(ReleaseOrder order, WorkFolder work)
    {
        order.Checkout.Export(order.Commit.Hash, work.Source);
        var project = projects.At(Paths.Clean(Path.Join(work.Source, order.Module)));
        var modulePath = ModulePathOf(project, order);
        return new(order, project, modulePath, new(TableOf(project, order), reporter));
    }

    private string ModulePathOf(Project project, ReleaseOrder order)
    {
        if (modules.FindModule(project.Start) is { Module: { } line } file && file.Folder == project.Start)
            return line.Value.Trim('"');
        throw new GoShimException(
            $"the commit {order.Commit.Hash[..12]} has no {order.Module}go.mod",
            "commit the module first"
        );
    }

    private TomlValue? TableOf(Project project, ReleaseOrder order)
    {
        var nearest = project.Documents.FirstOrDefault(document => document.Root[ReleaseSpec.Table] is not null);
        if (nearest is null || nearest.Folder == project.Start)
            return nearest?.Root[ReleaseSpec.Table];
        reporter.Warn(
            $"the [release] table above {order.Module} is not this module's, and is ignored",
            $"put it in {order.Module}{ProjectFile.Name}"
        );
        return null;
    }
}
