using GoShim.Core;
using GoShim.Core.Store;

namespace GoShim.Automation.Tools;

/// <param name="Built">Null unless the tool is built for the toolchain that the working folder selects.</param>
public sealed record ListedTool(ToolSpec Tool, BuiltTool? Built, bool IsGlobal, bool IsLinked);

/// <param name="IsOwn">True if the tool is already one of the project's tools or the user's global tools.</param>
public sealed record FoundTool(string Name, string Package, string Purpose, bool IsOwn)
{
    internal string Text => $"{Name} {Package} {Purpose}";
}

/// <summary>The state of each tool that can be run here. It installs and builds nothing.</summary>
/// <param name="toolchain">The toolchain that the working folder selects, if it is installed.</param>
public sealed class ToolLister(
    Toolbox toolbox,
    ToolCache cache,
    ToolLinks links,
    PrebuiltTools prebuilt,
    GitLocks commits,
    Lazy<Toolchain?> toolchain
)
{
    public List<ListedTool> List() =>
        [
            .. toolbox.All.Select(tool => new ListedTool(
                tool,
                Built(tool),
                toolbox.IsGlobal(tool),
                links.Has(tool.Name)
            )),
        ];

    /// <summary>
    /// Searches the user's own tools and the well-known tools for a substring. If nothing matches, searches for similar
    /// spellings.
    /// </summary>
    public List<FoundTool> Search(string word)
    {
        FoundTool Own(ToolSpec tool) =>
            new(tool.Name, tool.Package, KnownTools.Find(tool.Name)?.Purpose ?? "", IsOwn: true);
        var known = KnownTools.All.Select(tool => new FoundTool(tool.Name, tool.Package, tool.Purpose, IsOwn: false));
        var all = OwnTools().Select(Own).Concat(known).DistinctBy(tool => $"{tool.Name} {tool.Package}").ToList();
        var exact = all.FindAll(tool => tool.Text.Contains(word, StringComparison.OrdinalIgnoreCase));
        return exact.Count > 0
            ? exact
            : all.FindAll(tool => Wording.DidYouMean(word, [tool.Name, .. tool.Text.Split(' ', '/', '-')]) is not null);
    }

    /// <summary>Ignores errors, so that the well-known tools can be searched even if a file has a mistake.</summary>
    private List<ToolSpec> OwnTools() => GoShimException.IgnoringErrors(() => toolbox.All.ToList()) ?? [];

    private BuiltTool? Built(ToolSpec tool)
    {
        if (tool.Prebuilt is not null)
            return prebuilt.Find(tool);
        return tool.GoMod is null && toolchain.Value is { } here
            ? cache.Find(commits.AtLockedCommit(tool) ?? tool, here)
            : null;
    }
}
