using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Store;

namespace GoShim.Automation.Tools;

/// <summary>Links in the home's bin folder. Each link runs the current project's version of a tool.</summary>
public sealed class ToolLinks(Home home, StateFile state, TrackedEnvironment environment)
{
    public bool Has(string name) => state.Get(StateTable.ToolLinks, name) is not null;

    /// <summary>
    /// True if goshim was started as a tool: through one of these links, or through a link that a task put on PATH.
    /// </summary>
    public bool IsCallOfTool(string name, string startedAs)
    {
        if (Has(name))
            return true;
        var isInTask = environment.Variable(Toolbox.ProjectVariable) is not null;
        return isInTask && (startedAs == name || ShimIdentity.IsLinkToShim(startedAs));
    }

    public string Add(ToolSpec tool)
    {
        var link = home.Program(tool.Name);
        // The repository chose the name, and bin is first on PATH: a tool called "git" must not take over git.
        var namesakes = Command.FindOnPath(tool.Name, environment.Variable("PATH")).Append(link);
        if (namesakes.FirstOrDefault(path => IsUnrelated(path, tool)) is { } hidden)
            throw new GoShimException(
                $"a link called {tool.Name} would hide {hidden}, which is not {tool.Package}",
                $"give the tool another name, or use `goshim tool run {tool.Name}`"
            );
        state.Set(StateTable.ToolLinks, tool.Name, tool.Package);
        ShimLinks.Point(link, home.Launcher);
        return link;
    }

    public void Remove(string name)
    {
        if (!Has(name))
            throw new GoShimException(
                $"no tool is linked as {Wording.Quote(name)}",
                "`goshim tool list` marks those that are"
            );
        if (Path.Exists(home.Program(name)))
            ShimLinks.Remove(home.Program(name));
        state.Set(StateTable.ToolLinks, name, null);
    }

    /// <summary>
    /// Go writes the main package's path into every program, so an earlier `go install` of the same tool is recognised.
    /// </summary>
    private static bool IsBuiltFrom(string program, string package) =>
        File.ReadAllBytes(program).AsSpan().IndexOf(Encoding.UTF8.GetBytes($"path\t{package}\n")) >= 0;

    private bool IsUnrelated(string path, ToolSpec tool) =>
        ShimIdentity.IsOtherProgram(path) && (Paths.IsWithin(path, home.Bin) || !IsBuiltFrom(path, tool.Package));
}
