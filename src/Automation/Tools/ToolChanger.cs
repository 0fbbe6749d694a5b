using GoShim.Core;

namespace GoShim.Automation.Tools;

/// <summary>A tool, and the file that now names it.</summary>
public sealed record AddedTool(ToolSpec Tool, string Path);

/// <param name="To">Null for a tool that may be out of date, but that the user must upgrade manually.</param>
public sealed record ToolUpgrade(ToolSpec From, ToolSpec? To);

/// <summary>
/// Adds and upgrades tools. Each tool is built first, so a tool that fails to build is never written to the file.
/// </summary>
public sealed class ToolChanger(
    Toolbox toolbox,
    ToolModules modules,
    ToolProvider provider,
    ToolEditor editor,
    GitLocks commits,
    IReporter reporter
)
{
    public AddedTool Add(ToolSpec asked, ToolScope scope)
    {
        var existing = toolbox.In(scope, names: []).Find(tool => tool.Name == asked.Name);
        if (existing is not null && existing.Package != asked.Package)
            throw new GoShimException(
                $"there is a tool called {asked.Name} already: {existing} ({existing.Place})",
                $"choose another name with --name, or run `goshim tool remove {asked.Name}`"
            );
        var path = existing?.Entry!.Document.Path ?? toolbox.FileFor(scope);
        var withOptions = existing is null ? asked : existing with { Version = asked.Version };
        var tool = modules.WithExactVersion(withOptions);
        BuildAndWrite(tool, path);
        return new(tool, path);
    }

    /// <returns>Null if the tool is up to date.</returns>
    public ToolUpgrade? Upgrade(ToolSpec tool, bool dryRun)
    {
        if (tool.Prebuilt is not null)
        {
            reporter.Notice(
                $"{tool.Name} is prebuilt; change its `version` yourself ({tool.Place}), and run `goshim lock`"
            );
            return new(tool, To: null);
        }
        if (tool.Git is not null)
            return FollowBranch(tool, dryRun);
        if (tool.GoMod is not null)
            return CheckToolLine(tool);
        var latest = modules.WithExactVersion(tool with { Version = "latest" });
        if (!latest.IsNewerThan(tool))
            return null;
        if (!dryRun)
            BuildAndWrite(latest, tool.Entry!.Document.Path);
        return new(tool, latest);
    }

    /// <summary>A tag is never followed: one that has moved is what the lock file is there to catch.</summary>
    private ToolUpgrade? FollowBranch(ToolSpec tool, bool dryRun)
    {
        if (commits.AtLockedCommit(tool) is not { } locked || commits.Resolve(tool) is not { IsBranch: true } head)
        {
            reporter.Notice($"{tool.Name} is built from git; change its `ref` yourself ({tool.Place})");
            return new(tool, To: null);
        }
        if (head.Commit == locked.Version)
            return null;
        var moved = GitLocks.At(tool, head.Commit);
        if (!dryRun)
        {
            provider.Provide(moved);
            editor.SetCommit(tool, head.Commit);
        }
        return new(locked, moved);
    }

    /// <summary>
    /// Only reports a newer version. Upgrading a `tool` line changes the module's own requirements, which is the job of
    /// `go get`.
    /// </summary>
    private ToolUpgrade? CheckToolLine(ToolSpec tool)
    {
        if (tool.Version == GoModTools.OwnVersion)
            return null;
        var command = $"`go get -tool {tool.Package}@latest`";
        try
        {
            var latest = modules.WithExactVersion(tool with { Version = "latest" });
            if (!latest.IsNewerThan(tool with { GoMod = null }))
                return null;
            reporter.Notice($"{tool.Name} is at {tool.Version} ({tool.Place}); {command} moves it to {latest.Version}");
        }
        catch (GoShimException failure)
        {
            reporter.Warn(failure.Message, $"{command} moves {tool.Name}, if there is a newer one");
        }
        return new(tool, To: null);
    }

    private void BuildAndWrite(ToolSpec tool, string path)
    {
        // Without its entry, the tool is not checked against the lock file, which does not have the new version yet.
        provider.Provide(tool with { Entry = null });
        editor.Set(path, tool);
    }
}
