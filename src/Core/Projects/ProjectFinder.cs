using GoShim.Core.Host;
using GoShim.Core.Selection;

namespace GoShim.Core.Projects;

/// <summary>Gives the project that a folder is in.</summary>
public sealed class ProjectFinder(ModuleFinder modules, Surroundings surroundings)
{
    /// <summary>The working folder's.</summary>
    public Project Current => field ??= At(WorkingFolder);

    private string WorkingFolder =>
        modules.StartFolder()
        ?? throw new GoShimException("the working folder no longer exists", "change to one that does");

    public Project At(string folder) => new(folder, surroundings);
}
