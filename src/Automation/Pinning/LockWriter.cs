using GoShim.Automation.Projects;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Installing;
using GoShim.Core.Locking;

namespace GoShim.Automation.Pinning;

/// <summary>
/// Writes the lock files that bear on a project: one beside the file that asks for the toolchain, and one beside each
/// file with tools. Often they are the same.
/// </summary>
public sealed class LockWriter(
    LockSurvey survey,
    ReleaseToLock releases,
    LockMaker maker,
    ToolLockWriter tools,
    IReporter reporter
)
{
    /// <summary>Nothing is saved until all are made.</summary>
    /// <param name="move">
    /// Take the newest release that the request allows, and replace a lock that cannot be read.
    /// </param>
    public List<LockFile> Write(Project project, bool move)
    {
        var locks = new Dictionary<string, LockFile>();
        if (survey.LockableChoice(project) is { } choice)
        {
            var path = LockChecks.PathFor(choice)!;
            var existing = Existing(path, tolerateDamage: move);
            locks[path] = maker.Make(choice, releases.Choose(choice, existing, move), existing);
        }
        foreach (var document in project.Documents)
        {
            var path = document.LockPath;
            var file = locks.GetValueOrDefault(path) ?? Existing(path, tolerateDamage: move);
            var withTools = tools.Fill(document, file ?? new(path), refetch: move);
            if (file is not null || !withTools.IsEmpty)
                locks[path] = withTools;
        }
        if (locks.Count == 0)
            throw LockSurvey.NothingToLock();
        foreach (var file in locks.Values)
            file.Save();
        return [.. locks.Values];
    }

    private LockFile? Existing(string path, bool tolerateDamage)
    {
        try
        {
            return survey.Read(path);
        }
        catch (GoShimException error) when (tolerateDamage && error is not NewerFormatException)
        {
            reporter.Warn(error.Message, "it is being written again");
            return null;
        }
    }
}
