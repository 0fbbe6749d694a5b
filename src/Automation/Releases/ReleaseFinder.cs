using GoShim.Core;
using GoShim.Core.Formats;
using GoShim.Core.Projects;
using GoShim.Core.Selection;

namespace GoShim.Automation.Releases;

/// <summary>Finds what is released from the working folder: its module or, outside a module, its project.</summary>
public sealed class ReleaseFinder(ProjectFinder projects, ModuleFinder modules, IReporter reporter)
{
    public string Folder => Module?.Folder ?? projects.Current.Root;

    public string? ModulePath => Module?.Module?.Value.Trim('"');

    public GitCheckout Checkout => field ??= new(Folder);

    /// <summary>The [release] table in the working tree, including uncommitted changes.</summary>
    public ReleaseSpec Spec => field ??= ReleaseSpec.In(Folder, reporter);

    public ReleaseNotes Notes => new(Checkout, Spec);

    private ModuleFile? Module => modules.FindModule(projects.Current.Start);
}
