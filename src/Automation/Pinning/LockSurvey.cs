using GoShim.Automation.Projects;
using GoShim.Automation.Tools;
using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Locking;
using GoShim.Core.Selection;

namespace GoShim.Automation.Pinning;

/// <summary>Compares a project's lock files with what its files ask for. This needs no network.</summary>
public sealed class LockSurvey(Selector selector, Surroundings surroundings, IReporter reporter)
{
    /// <summary>Why they are stale; empty if they are not.</summary>
    public List<string> Problems(Project project)
    {
        List<string> problems = [];
        var choice = LockableChoice(project);
        if (choice is not null && ToolchainProblem(choice) is { } problem)
            problems.Add(problem);

        var hasTools = false;
        foreach (var document in project.Documents)
        {
            var tools = ToolSpec.ModuleToolsOf(document, reporter);
            var prebuilt = ToolSpec.PrebuiltToolsOf(document, reporter);
            hasTools |= tools.Count + prebuilt.Count > 0;
            problems.AddRange(DownloadProblems(prebuilt, document.LockPath));
            problems.AddRange(ToolProblems(tools, document.LockPath));
        }
        if (choice is null && !hasTools && problems.Count == 0)
            throw NothingToLock();
        return problems;
    }

    internal static GoShimException NothingToLock() =>
        new(
            "no file here asks for a Go release or a tool, so there is nothing to lock",
            "run `goshim pin VERSION` first"
        );

    /// <summary>What the project's files ask for, if a lock can settle it.</summary>
    internal Choice? LockableChoice(Project project) =>
        selector.SelectByFiles(project.Start) is { } choice && LockChecks.PathFor(choice) is not null ? choice : null;

    internal LockFile? Read(string path) => LockFile.Read(path, surroundings);

    private string? ToolchainProblem(Choice choice)
    {
        var path = LockChecks.PathFor(choice)!;
        if (Read(path) is not { } file)
            return $"{path} does not exist";
        return LockChecks.Staleness(file, choice) ?? LockChecks.Gap(file);
    }

    private IEnumerable<string> DownloadProblems(List<ToolSpec> tools, string path)
    {
        var file = Read(path);
        foreach (var tool in tools.Where(tool => !PrebuiltTools.IsLocked(tool, file)))
            yield return $"{path} has no hashes for the tool {tool.Name} {tool.Version}";
        var recorded = file?.Downloads.Select(download => download.Tool) ?? [];
        foreach (var name in recorded.Except(tools.Select(tool => tool.Name)))
            yield return $"{path} holds {name}, which is not a prebuilt tool";
    }

    private IEnumerable<string> ToolProblems(List<ToolSpec> tools, string path)
    {
        var modules = Read(path)?.Tools.Keys ?? [];
        foreach (var tool in tools.Where(tool => !modules.Any(tool.IsFromModule)))
            yield return $"{path} has no hash for the tool {tool.Name}";
        foreach (var module in modules.Where(module => !tools.Exists(tool => tool.IsFromModule(module))))
            yield return $"{path} holds {module}, which no tool uses";
    }
}
