using GoShim.Core.Configuration;

namespace GoShim.Automation.Tools;

/// <summary>
/// A link from before goshim 0.6.0 recorded only its tool's package or address. The rest of that tool's definition is
/// known from the builds and downloads in the cache, which the user has run already.
/// </summary>
public sealed class EarlierLinks(Home home, TrackedEnvironment environment)
{
    /// <param name="recorded">The package, the git address, or the address of one version's download.</param>
    internal bool WasMadeFor(ToolSpec tool, ToolDefinition definition, string recorded)
    {
        if (definition.Text == $"package {recorded}")
            return true;
        if (tool.Prebuilt is { } prebuilt)
            return DownloadedVersionsOf(tool)
                .Prepend(tool.Version)
                .Any(version => prebuilt.HereAt(version).Address.Whole == recorded);
        if (tool.GoMod is not null || tool.Package != recorded || !tool.HasExactVersion)
            return false;
        if (tool.Git is { } git && HidesHostInLogin(git.Url))
            return false;
        var options = ToolKey.OptionLinesOf(tool);
        // Those goshims stored an address in `env` as it is, where the key now has its hash.
        string WithHashes(string stored) =>
            tool.Variables.Aggregate(stored, (text, variable) =>
                text.Replace($"={variable.Value}\"\n", $"={ToolKey.WithoutAddress(variable.Value)}\"\n")
            );
        return Cached()
            .Any(entry =>
                entry.Title.StartsWith($"{recorded}@", StringComparison.Ordinal)
                && WithHashes(entry.Key.Options) == options
            );
    }

    /// <summary>
    /// The recorded address has a masked login. In "https://other.example/@host", git sees another host.
    /// </summary>
    private static bool HidesHostInLogin(string url) =>
        url.Split("://", 2) is [_, var rest] && rest.AsSpan(0, rest.LastIndexOf('@') + 1).ContainsAny("/?#[\\");

    private IEnumerable<string> DownloadedVersionsOf(ToolSpec tool)
    {
        foreach (var entry in Cached())
        {
            if (entry.Title.Split(' ') is [var name, [.. var version, ','], "prebuilt"] && name == tool.Name)
                yield return version;
        }
    }

    private IEnumerable<ToolEntry> Cached() =>
        home
            .Layers.SelectMany(layer => environment.Names(layer.Tools).Select(name => Path.Join(layer.Tools, name)))
            .Select(folder => ToolEntry.In(folder, environment))
            .OfType<ToolEntry>();
}
