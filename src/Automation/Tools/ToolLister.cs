using GoShim.Core.Launching;
using GoShim.Core.Selection;
using GoShim.Core.Store;

namespace GoShim.Automation.Tools;

/// <param name="Built">Null unless it is built for the toolchain that runs here.</param>
public sealed record ListedTool(ToolSpec Tool, BuiltTool? Built, bool IsGlobal, bool IsLinked);

/// <summary>The state of each tool that can be run here. It installs and builds nothing.</summary>
public sealed class ToolLister(
    Toolbox toolbox,
    ToolCache cache,
    ToolLinks links,
    Selector selector,
    LocalResolver resolver
)
{
    public List<ListedTool> List()
    {
        var toolchain = resolver.Resolve(selector.SelectIn())?.Toolchain;
        return [.. toolbox.All.Select(tool => Describe(tool, toolchain))];
    }

    private ListedTool Describe(ToolSpec tool, Toolchain? toolchain)
    {
        var built = toolchain is null ? null : cache.Find(tool, toolchain);
        return new(tool, built, toolbox.IsGlobal(tool), links.Has(tool.Name));
    }
}
