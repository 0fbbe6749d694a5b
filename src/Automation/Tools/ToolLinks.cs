using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Store;
using GoShim.Updater.Setup;

namespace GoShim.Automation.Tools;

/// <summary>Names in the home's bin folder that run each project's own version of a tool.</summary>
public sealed class ToolLinks(Engine engine)
{
    private readonly HomeSetup setup = new(engine);

    public bool Has(string name) => engine.State.Get(StateTable.ToolLinks, name) is not null;

    public string Add(ToolSpec tool)
    {
        var link = setup.PathOf(tool.Name);
        // The repository chose the name, and bin is first on PATH: a tool called "git" must not take over git.
        if (
            Command
                .FindOnPath(tool.Name, engine.Surroundings.Variable("PATH"))
                .Append(link)
                .FirstOrDefault(path => IsUnrelated(path, tool)) is
            { } hidden
        )
            throw new GoShimException(
                $"a link called {tool.Name} would hide {hidden}, which is not {tool.Package}",
                $"give the tool another name, or use `goshim tool run {tool.Name}`"
            );
        engine.State.Set(StateTable.ToolLinks, tool.Name, tool.Package);
        ShimLinks.Point(link, File.Exists(setup.PathOf("goshim")) ? setup.PathOf("goshim") : ShimIdentity.OwnPath);
        return link;
    }

    public void Remove(string name)
    {
        if (!Has(name))
            throw new GoShimException(
                $"no tool is linked as {Wording.Quote(name)}",
                "`goshim tool list` marks those that are"
            );
        if (Path.Exists(setup.PathOf(name)))
            ShimLinks.Remove(setup.PathOf(name));
        engine.State.Set(StateTable.ToolLinks, name, null);
    }

    /// <summary>
    /// Go writes the main package's path into every program, so an earlier `go install` of the same tool is recognised.
    /// </summary>
    private bool IsUnrelated(string path, ToolSpec tool) =>
        File.Exists(path)
        && FileReader.RealPath(path) is not null
        && !ShimIdentity.IsShim(path)
        && (
            Paths.IsWithin(path, engine.Home.Bin)
            || File.ReadAllBytes(path).AsSpan().IndexOf(Encoding.UTF8.GetBytes($"path\t{tool.Package}\n")) < 0
        );
}
