using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Locking;
using GoShim.Core.Selection;

namespace GoShim.Automation.Projects;

/// <summary>
/// The lock files that bear on a folder: one beside the file that asks for the toolchain, and one beside each file with
/// tools. Often they are the same.
/// </summary>
public sealed class ProjectLocks(Engine engine, Project project)
{
    private Choice? Choice =>
        engine.Selector.SelectByFiles(project.Start) is { } choice && LockChecks.PathFor(choice) is not null
            ? choice
            : null;

    /// <summary>What each should hold. Nothing is saved.</summary>
    /// <param name="move">
    /// Take the newest release that the request allows, and replace a lock that cannot be read.
    /// </param>
    public List<LockFile> Write(bool move)
    {
        var locks = new Dictionary<string, LockFile>();
        if (Choice is { } choice && LockChecks.PathFor(choice) is { } path)
        {
            var existing = Existing(path, move);
            locks[path] = engine.LockMaker.Make(
                choice,
                new ReleaseToLock(engine.Resolver, engine.Catalog).Choose(choice, existing, move),
                existing
            );
        }
        foreach (var document in project.Documents)
        {
            var beside = LockFile.Beside(document.Path);
            if (
                (
                    locks.GetValueOrDefault(beside)
                    ?? Existing(beside, move)
                    ?? (ModuleTools(document).Count > 0 ? new(beside) : null)
                ) is
                { } file
            )
                locks[beside] = WithTools(file, document);
        }
        foreach (var file in locks.Values)
            file.Save();
        return locks.Count > 0 ? [.. locks.Values] : throw NothingToLock();
    }

    /// <summary>Why they are stale; empty if they are not. This needs no network.</summary>
    public List<string> Check()
    {
        List<string?> problems = [];
        if (Choice is { } choice && LockChecks.PathFor(choice) is { } path)
            problems.Add(
                Existing(path, false) is { } file
                    ? LockChecks.Staleness(file, choice) ?? LockChecks.Gap(file)
                    : $"{path} does not exist"
            );
        foreach (var document in project.Documents)
        {
            var (beside, tools) = (LockFile.Beside(document.Path), ModuleTools(document));
            var keys = Existing(beside, false)?.Tools.Keys ?? [];
            problems.AddRange(
                tools.Select(tool =>
                    keys.Any(tool.IsFromModule) ? null : $"{beside} has no hash for the tool {tool.Name}"
                )
            );
            problems.AddRange(
                keys.Where(key => !tools.Exists(tool => tool.IsFromModule(key)))
                    .Select(key => $"{beside} holds {key}, which no tool uses")
            );
        }
        return problems.Count > 0 ? [.. problems.OfType<string>()] : throw NothingToLock();
    }

    /// <summary>
    /// The lock with exactly the hashes of this file's tools. Those that it had are kept: a module's version never
    /// changes.
    /// </summary>
    public LockFile WithTools(LockFile file, ProjectDocument document)
    {
        var hashes = new Dictionary<string, string>();
        foreach (var tool in ModuleTools(document))
        {
            if (!tool.HasExactVersion)
                throw new GoShimException(
                    $"{tool.Place}: {tool.Name} has no exact version to lock",
                    $"run `goshim tool upgrade {tool.Name}`"
                );
            var (module, h1) = file.Tools.FirstOrDefault(pair => tool.IsFromModule(pair.Key)) is { Key: not null } kept
                ? (kept.Key, kept.Value)
                : new ToolBuilder(engine, engine.Planner.Prepare(project.Start)).ModuleHash(tool);
            hashes[module] = h1;
        }
        return file with { Tools = hashes };
    }

    private List<ToolSpec> ModuleTools(ProjectDocument document) =>
        [
            .. Project
                .EntriesOf(document, ToolSpec.Table)
                .Select(entry => ToolSpec.Read(entry, engine.Reporter))
                .Where(tool => tool.Git is null),
        ];

    private LockFile? Existing(string path, bool tolerateDamage)
    {
        try
        {
            return LockFile.Read(path, engine.Surroundings);
        }
        catch (GoShimException error)
            when (tolerateDamage && !error.Message.Contains("newer than this goshim", StringComparison.Ordinal))
        {
            engine.Reporter.Warn(error.Message, "it is being written again");
            return null;
        }
    }

    private static GoShimException NothingToLock() =>
        new(
            "no file here asks for a Go release or a tool, so there is nothing to lock",
            "run `goshim pin VERSION` first"
        );
}
