using GoShim.Core;

namespace GoShim.Automation.Tools;

/// <summary>A tool, and the file that now names it.</summary>
public sealed record AddedTool(ToolSpec Tool, string Path);

public sealed record ToolUpgrade(ToolSpec From, ToolSpec To);

/// <summary>
/// Adds tools and moves them to newer versions. Each is built first, so that what does not build is never written.
/// </summary>
public sealed class ToolChanger(
    Toolbox toolbox,
    ToolModules modules,
    ToolProvider provider,
    ToolEditor editor,
    IReporter reporter
)
{
    public AddedTool Add(ToolSpec asked, ToolScope scope)
    {
        var existing = toolbox.In(scope, names: []).Find(tool => tool.Name == asked.Name);
        if (existing is not null && existing.Package != asked.Package)
        {
            throw new GoShimException(
                $"there is a tool called {asked.Name} already: {existing} ({existing.Place})",
                $"choose another name with --name, or run `goshim tool remove {asked.Name}`"
            );
        }
        var path = existing?.Entry!.Document.Path ?? toolbox.FileFor(scope);
        var withOptions = existing is null ? asked : existing with { Version = asked.Version };
        var tool = modules.WithExactVersion(withOptions);
        BuildAndWrite(tool, path);
        return new(tool, path);
    }

    /// <returns>Null if it stays as it is.</returns>
    public ToolUpgrade? Upgrade(ToolSpec tool, bool dryRun)
    {
        if (tool.Prebuilt is not null)
        {
            reporter.Notice(
                $"{tool.Name} is prebuilt; change its `version` yourself ({tool.Place}), and run `goshim lock`"
            );
            return null;
        }
        if (tool.Git is not null)
        {
            reporter.Notice($"{tool.Name} is built from git; change its `ref` yourself ({tool.Place})");
            return null;
        }
        var latest = modules.WithExactVersion(tool with { Version = "latest" });
        if (!latest.IsNewerThan(tool))
            return null;
        if (!dryRun)
            BuildAndWrite(latest, tool.Entry!.Document.Path);
        return new(tool, latest);
    }

    private void BuildAndWrite(ToolSpec tool, string path)
    {
        // Without its entry it is not held to the lock, which cannot know the new version yet.
        provider.Provide(tool with { Entry = null });
        editor.Set(path, tool);
    }
}
