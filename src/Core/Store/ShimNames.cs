using GoShim.Core.Configuration;

namespace GoShim.Core.Store;

/// <summary>The paths in the home's bin folder that must run goshim.</summary>
public sealed class ShimNames(Home home, StateFile state, GoReleaseCommands releases)
{
    public static IEnumerable<string> Launchers => ["go", "gofmt"];

    public string Program => home.Program("goshim");

    /// <summary>The commands, such as go1.22.12, that are added and removed with the installed releases.</summary>
    public GoReleaseCommands Releases => releases;

    /// <summary>The other links to goshim: `go`, `gofmt` and the linked tools.</summary>
    public List<string> Links => [.. Launchers.Concat(state.Keys(StateTable.ToolLinks)).Select(home.Program)];
}
