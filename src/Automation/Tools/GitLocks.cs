using GoShim.Automation.Building;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Editing;
using GoShim.Core.Files;
using GoShim.Core.Locking;
using GoShim.Core.Processes;
using GoShim.Core.Projects;

namespace GoShim.Automation.Tools;

/// <summary>What the ref of a tool from git means now.</summary>
internal sealed record GitTarget(string Commit, bool IsBranch);

/// <summary>Fills the [git] table of a lock file, which holds each tool from git at one commit.</summary>
public sealed class GitLocks(Settings settings, Home home, TrackedEnvironment environment, IReporter reporter)
    : ILockTable
{
    public bool HasToolsIn(ProjectDocument document) => ToolSpec.GitToolsOf(document, reporter).Count > 0;

    public IEnumerable<string> Problems(ProjectDocument document, LockFile? file)
    {
        var tools = ToolSpec.GitToolsOf(document, reporter);
        foreach (var tool in tools.Where(tool => Recorded(tool, file) is null))
            yield return $"{document.LockPath} has no commit for the tool {tool.Name}";
        var recorded = file?.Commits.Select(commit => commit.Tool) ?? [];
        foreach (var name in recorded.Except(tools.Select(tool => tool.Name)))
            yield return $"{document.LockPath} holds {name}, which is not a tool from git";
    }

    /// <summary>A commit that is recorded for a ref stays. Only `tool upgrade` follows a branch.</summary>
    public LockFile Fill(ProjectDocument document, LockFile file, bool refetch)
    {
        var tools = ToolSpec.GitToolsOf(document, reporter);
        return file with
        {
            Commits = tools.ConvertAll(tool => Recorded(tool, file) ?? EntryFor(tool, Resolve(tool).Commit)),
        };
    }

    internal static LockedCommit EntryFor(ToolSpec tool, string commit) =>
        new(tool.Name, tool.Git!.Written, tool.Version, commit);

    /// <returns>Null unless the tool is from git, and its project's lock file has a commit for its ref.</returns>
    internal ToolSpec? AtLockedCommit(ToolSpec tool) =>
        LockPathOf(tool) is { } path && Recorded(tool, LockFile.Read(path, environment)) is { } locked
            ? At(tool, locked.Commit)
            : null;

    /// <summary>The tool as it is to be built: at its locked commit if it has one.</summary>
    internal ToolSpec ToBuild(ToolSpec tool)
    {
        if (AtLockedCommit(tool) is { } locked)
            return locked;
        if (LockPathOf(tool) is not { } path || !settings.IsOn(Setting.Locked))
            return tool;
        throw new GoShimException(
            $"{path} has no commit for the tool {tool.Name}, and {settings.Describe(Setting.Locked)} is on",
            "run `goshim lock`, and commit the result"
        );
    }

    internal static ToolSpec At(ToolSpec tool, string commit) =>
        tool with
        {
            Version = commit,
            Git = tool.Git! with { IsLocked = true },
        };

    /// <summary>
    /// Asks the repository. Nothing is checked out and the tool's `env` is not used, so no code of a project runs.
    /// </summary>
    internal GitTarget Resolve(ToolSpec tool)
    {
        if (settings.IsOn(Setting.Offline) && !new GoSource(tool.Git!.Url, tool.Version).IsLocal)
            throw new GoShimException(
                $"cannot look up the commit of {tool.Name}: {settings.Describe(Setting.Offline)} is on",
                settings.HowToChange(Setting.Offline, "turn it off")
            );
        var folder = Directory.CreateTempSubdirectory("goshim-git-").FullName;
        string? CommitOf(string name) =>
            Git.Try(Git.Elsewhere, folder, "rev-parse", "--verify", "--quiet", $"{name}^{{commit}}")
                is { ExitCode: 0 } found
                ? found.Output.Trim()
                : null;
        try
        {
            var clone = Git.Try(
                Git.Elsewhere,
                folder,
                "clone",
                "--quiet",
                "--no-checkout",
                "--origin=origin",
                "--filter=tree:0",
                "--",
                tool.Git!.Url,
                "."
            );
            ToolGo.RequireSuccess(clone, $"cannot clone {tool.Package}", tool, servers: "");
            var ofBranch = CommitOf($"refs/remotes/origin/{tool.Version}") ?? CommitOf($"refs/remotes/{tool.Version}");
            var isTag = CommitOf($"refs/tags/{tool.Version}") is not null;
            var commit = CommitOf(tool.Version)
                ?? ofBranch
                ?? throw new GoShimException(
                    $"{tool.Package} has no branch, tag or commit {Wording.Quote(tool.Version)}",
                    $"check `ref` ({tool.Place})"
                );
            return new(commit, IsBranch: !isTag && commit == ofBranch);
        }
        finally
        {
            FileMoves.TryDelete(folder);
        }
    }

    private static LockedCommit? Recorded(ToolSpec tool, LockFile? file) =>
        file?.Commits.FirstOrDefault(locked => locked == EntryFor(tool, locked.Commit));

    /// <returns>Null unless the tool is a project's, and from git.</returns>
    private string? LockPathOf(ToolSpec tool) =>
        tool is { Git.IsLocked: false, Entry.Document: { } document } && !home.IsGlobalToolsFile(document.Path)
            ? document.LockPath
            : null;
}
