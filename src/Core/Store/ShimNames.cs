using GoShim.Core.Configuration;

namespace GoShim.Core.Store;

/// <summary>The paths in the home's bin folder that are to be goshim.</summary>
public sealed class ShimNames(Home home, StateFile state, GoReleaseCommands releases)
{
    public static IEnumerable<string> Launchers => ["go", "gofmt"];

    public string Program => home.Program("goshim");

    /// <summary>Its names that come and go with the installed releases.</summary>
    public GoReleaseCommands Releases => releases;

    /// <summary>Its other names: the launchers, and the linked tools.</summary>
    public List<string> Links => [.. Launchers.Concat(state.Keys(StateTable.ToolLinks)).Select(home.Program)];
}
