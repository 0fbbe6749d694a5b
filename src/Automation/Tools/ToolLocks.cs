using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Editing;
using GoShim.Core.Locking;
using GoShim.Core.Projects;

namespace GoShim.Automation.Tools;

/// <summary>Fills the [tools] table of a lock file, and verifies tools against it.</summary>
public sealed class ToolLocks(
    ToolModules modules,
    Settings settings,
    Home home,
    TrackedEnvironment environment,
    IReporter reporter
) : ILockTable
{
    public bool HasToolsIn(ProjectDocument document) => ToolSpec.ModuleToolsOf(document, reporter).Count > 0;

    public IEnumerable<string> Problems(ProjectDocument document, LockFile? file)
    {
        var tools = ToolSpec.ModuleToolsOf(document, reporter);
        HashSet<string> locked = [.. file?.Tools.Keys ?? []];
        foreach (var tool in tools.Where(tool => !tool.PossibleModules().Any(locked.Contains)))
            yield return $"{document.LockPath} has no hash for the tool {tool.Name}";
        foreach (var module in locked.Except(tools.SelectMany(tool => tool.PossibleModules())))
            yield return $"{document.LockPath} holds {module}, which no tool uses";
    }

    internal LockFile? Read(string path) => LockFile.Read(path, environment);

    /// <summary>Keeps the existing hashes, because the content of a module version never changes.</summary>
    public LockFile Fill(ProjectDocument document, LockFile file, bool refetch)
    {
        var hashes = new Dictionary<string, string>();
        foreach (var tool in ToolSpec.ModuleToolsOf(document, reporter))
        {
            if (!tool.HasExactVersion)
                throw new GoShimException(
                    $"{tool.Place}: {tool.Name} has no exact version to lock",
                    $"run `goshim tool upgrade {tool.Name}`"
                );
            if (tool.PossibleModules().FirstOrDefault(file.Tools.ContainsKey) is { } kept)
            {
                hashes[kept] = file.Tools[kept];
                continue;
            }
            var module = modules.Download(tool);
            hashes[module.Id] = module.H1;
        }
        return file with { Tools = hashes };
    }

    /// <summary>
    /// Verifies a module's hash against the lock file. Only a project's tool that is built from a module has such a
    /// hash.
    /// </summary>
    internal void RequireAgreement(ToolSpec tool, string module, string h1)
    {
        if (tool is not { Git: null, Entry.Document: { } document } || home.IsGlobalToolsFile(document.Path))
            return;
        var path = document.LockPath;
        var locked = Read(path)?.Tools.GetValueOrDefault(module);
        if (locked is null && settings.IsOn(Setting.Locked))
            throw new GoShimException(
                $"{path} has no hash for {module}, and {settings.Describe(Setting.Locked)} is on",
                "run `goshim lock`, and commit the result"
            );
        if (locked is not null && locked != h1)
        {
            throw new GoShimException(
                $"the module of the tool {tool.Name} contradicts {path}\n    locked: {locked}\n    got:    {h1}",
                "find out which is right; your module proxy may be serving different content"
            );
        }
    }
}
