using GoShim.Core;
using GoShim.Core.Projects;
using GoShim.Core.Selection;

namespace GoShim.Automation.Releases;

/// <summary>What the working folder releases: its module or, outside one, its project.</summary>
public sealed class ReleaseFinder(ProjectFinder projects, ModuleFinder modules, IReporter reporter)
{
    public string Folder => Module?.Folder ?? projects.Current.Root;

    public string? ModulePath => Module?.Module?.Value.Trim('"');

    public GitCheckout Checkout => field ??= new(Folder);

    /// <summary>As the working tree has it.</summary>
    public ReleaseSpec Spec => field ??= ReleaseSpec.In(Folder, reporter);

    public ReleaseNotes Notes => new(Checkout, Spec);

    private ModuleFile? Module => modules.FindModule(projects.Current.Start);
}
