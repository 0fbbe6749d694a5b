using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Processes;
using GoShim.Core.Store;

namespace GoShim.Automation.Tools;

/// <summary>Links in the home's bin folder. Each link runs the current project's version of a tool.</summary>
public sealed class ToolLinks(Home home, StateFile state, Lazy<LinkTrust> trust, TrackedEnvironment environment)
{
    public bool Has(string name) => state.Get(StateTable.ToolLinks, name) is not null;

    /// <summary>
    /// True if goshim was started as a tool: through one of these links, or through one that is on the PATH of a task
    /// or a tool.
    /// </summary>
    public bool IsCallOfTool(string name, string startedAs)
    {
        if (Has(name))
            return true;
        var project = environment.Variable(Toolbox.ProjectVariable)
            ?? environment.Variable(Toolbox.LinkedProjectVariable);
        return project is not null && (startedAs == name || ShimIdentity.IsLinkToShim(startedAs));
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
        trust.Value.Remember(tool);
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
        trust.Value.Forget(name);
    }

    /// <summary>
    /// Go writes the main package's path into every program, so an earlier `go install` of the same tool is recognised.
    /// </summary>
    private static bool IsBuiltFrom(string program, string package) =>
        File.ReadAllBytes(program).AsSpan().IndexOf(Encoding.UTF8.GetBytes($"path\t{package}\n")) >= 0;

    private bool IsUnrelated(string path, ToolSpec tool) =>
        ShimIdentity.IsOtherProgram(path) && (Paths.IsWithin(path, home.Bin) || !IsBuiltFrom(path, tool.Package));
}
