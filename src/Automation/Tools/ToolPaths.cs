using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>
/// Folders for PATH, in which each tool is a link to goshim. goshim builds a tool when it is first called, so a tool
/// that is never called is never built. Each set of tool names has its own folder, so that one module's tool does not
/// hide a program from another module. The folder is the same in every run, so that a tool's launch can be cached.
/// </summary>
public sealed class ToolPaths(Home home)
{
    /// <returns>Null if the home cannot be written.</returns>
    internal string? InHome(List<string> names)
    {
        string? folder = null;
        FileMoves.Try(() => folder = Below(Path.Join(home.Cache, "links-1"), names));
        return folder;
    }

    internal static string Below(string parent, List<string> names)
    {
        var folder = Path.Join(parent, ToolKey.Fingerprint($"{ShimIdentity.OwnPath}\n{string.Join('/', names)}"));
        foreach (var name in names)
            ShimLinks.Point(Path.Join(folder, name + Platform.Current.ExecutableSuffix), ShimIdentity.OwnPath);
        return folder;
    }
}
