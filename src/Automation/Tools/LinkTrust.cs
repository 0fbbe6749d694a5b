using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Projects;
using GoShim.Core.Store;

namespace GoShim.Automation.Tools;

/// <summary>
/// Decides what a link may run. An editor starts a linked tool in any folder that it opens, so a repository may choose
/// the tool's version and nothing else, unless the user has allowed its definition.
/// </summary>
public sealed class LinkTrust(
    StateFile state,
    Toolbox toolbox,
    ToolGo go,
    EarlierLinks earlierLinks,
    ProjectFinder projects,
    TrackedEnvironment environment
)
{
    private const string NotLinked = "is a tool of this project, which a linked tool may not start";

    /// <summary>
    /// True if a task or `tool run` started this call, and the tool is that project's. Its code is running already.
    /// </summary>
    internal bool IsOnPurpose(ToolSpec tool)
    {
        if (environment.Variable(Toolbox.ProjectVariable) is not { } folder || !Path.IsPathFullyQualified(folder))
            return false;
        var cameThroughNoLink =
            LinkedPackage(tool.Name) is null && environment.Variable(Toolbox.LinkedProjectVariable) is null;
        if (cameThroughNoLink)
            return true;
        var project = projects.At(folder);
        // A clone or a submodule below the project is another project.
        return projects.At(Path.GetDirectoryName(FileOf(tool))!).Root == project.Root
            || project.Documents.Any(document => document.Path == FileOf(tool));
    }

    internal void RequireAllowed(ToolSpec tool)
    {
        if (toolbox.IsGlobal(tool))
            return;
        var definition = DefinitionOf(tool);
        var linked = state.Get(StateTable.ToolDefinitions, tool.Name);
        if (definition.Text == linked || definition.Text == state.Get(StateTable.AllowedTools, KeyOf(tool)))
            return;
        var package = LinkedPackage(tool.Name);
        if (linked is null && package is not null && earlierLinks.WasMadeFor(tool, definition, package))
            return;

        throw new GoShimException(
            $"{tool.Place}: {tool.Name} {(package is null ? NotLinked : NotTheLinkedOne(definition, linked))}",
            $"if you trust this project, `goshim tool run {tool.Name}` runs it once, "
                + "and `goshim tool allow` lets links run its tools"
        );
    }

    /// <summary>
    /// Makes this the tool that its name is linked to. A tool of the project may start the project's others.
    /// </summary>
    public void Remember(ToolSpec tool)
    {
        state.Set(StateTable.ToolDefinitions, tool.Name, DefinitionOf(tool).Text);
        if (toolbox.IsGlobal(tool))
            return;
        // A mistake in another tool's entry is reported when that tool is run.
        foreach (var name in toolbox.NamesInProject.Where(name => name != tool.Name))
            GoShimException.IgnoringErrors(() => Allow(toolbox.Find(name)));
    }

    public void Forget(string name)
    {
        state.Set(StateTable.ToolDefinitions, name, null);
        var keys = state
            .Keys(StateTable.AllowedTools)
            .Where(key => key.StartsWith($"{name} ", StringComparison.Ordinal));
        keys.ToList().ForEach(key => state.Set(StateTable.AllowedTools, key, null));
    }

    /// <summary>Lets links run the project's tools as they are defined now.</summary>
    public List<ToolSpec> AllowProject() => ToolsOfProject().ConvertAll(Allow);

    /// <summary>Undoes <see cref="AllowProject"/>.</summary>
    public List<ToolSpec> DisallowProject()
    {
        var tools = ToolsOfProject();
        tools.ForEach(tool => state.Set(StateTable.AllowedTools, KeyOf(tool), null));
        return tools;
    }

    private static string NotTheLinkedOne(ToolDefinition definition, string? linked)
    {
        var detail = linked is null
            ? ""
            : $" (it differs in {string.Join(", ", definition.KeysThatDiffer(new(linked)))})";
        return $"is not the tool that you linked{detail}, so the link does not run it";
    }

    private static string FileOf(ToolSpec tool) => tool.GoMod ?? tool.Entry!.Document.Path;

    private static string KeyOf(ToolSpec tool) => $"{tool.Name} {FileOf(tool)}";

    private string? LinkedPackage(string name) => state.Get(StateTable.ToolLinks, name);

    private List<ToolSpec> ToolsOfProject() =>
        toolbox.All.Where(tool => !toolbox.IsGlobal(tool)).ToList() is [_, ..] tools
            ? tools
            : throw new GoShimException("this project has no tools", "run this in the project's folder");

    private ToolSpec Allow(ToolSpec tool)
    {
        state.Set(StateTable.AllowedTools, KeyOf(tool), DefinitionOf(tool).Text);
        return tool;
    }

    private ToolDefinition DefinitionOf(ToolSpec tool) =>
        ToolDefinition.Of(tool, tool.GoMod is null ? [] : go.UnpublishedModulesOf(tool));
}
