using GoShim.Core.Configuration;
using GoShim.Core.Selection;

namespace GoShim.Core.Projects;

/// <summary>Gives the project that a folder is in.</summary>
public sealed class ProjectFinder(ModuleFinder modules, TrackedEnvironment environment)
{
    /// <summary>The project of the working folder.</summary>
    public Project Current => field ??= AroundWorkingFolder();

    private string WorkingFolder =>
        modules.StartFolder()
        ?? throw new GoShimException("the working folder no longer exists", "change to a folder that exists");

    public Project At(string folder) => new(folder, environment);

    /// <summary>
    /// Follows the same rule as a launch: if the path as typed has no pin file, but leads through a symbolic link into
    /// a pinned project, that project is used.
    /// </summary>
    private Project AroundWorkingFolder()
    {
        var typed = At(WorkingFolder);
        if (environment.WorkingFolder is not { } real || real == typed.Start || typed.HasPinFile)
            return typed;
        return At(real) is { HasPinFile: true } linked ? linked : typed;
    }
}
