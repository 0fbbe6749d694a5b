using GoShim.Core.Text;
using GoShim.Core.Trust;
using GoShim.Core.Versions;

namespace GoShim.Automation.Tools;

/// <summary>Everything but the version that decides what a tool runs, as lines that each begin with a key.</summary>
public sealed record ToolDefinition(string Text)
{
    /// <summary>Takes the version's place in a download's address.</summary>
    private const string AnyVersion = "0.version";

    /// <param name="unpublished">For a `tool` line, the modules whose code comes from the repository.</param>
    public static ToolDefinition Of(ToolSpec tool, IEnumerable<string> unpublished)
    {
        var local = unpublished.Select(module => $"replace {module} in {tool.GoMod}");
        var lines = SourceOf(tool).Concat(ToolKey.OptionsOf(tool)).Concat(local);
        return new(string.Join('\n', lines.Select(line => TomlEditor.Quote(line)[1..^1])));
    }

    /// <summary>The keys of the lines that only one of the two has, such as `build`.</summary>
    public IEnumerable<string> KeysThatDiffer(ToolDefinition other)
    {
        var (mine, theirs) = (Text.Split('\n'), other.Text.Split('\n'));
        return mine.Except(theirs).Concat(theirs.Except(mine)).Select(line => line.Split(' ')[0]).Distinct();
    }

    private static IEnumerable<string> SourceOf(ToolSpec tool)
    {
        if (tool.Git is { } git)
            return [$"git {Stored(git.Url)}"];
        if (tool.Prebuilt is not { } prebuilt)
            return [$"package {tool.Package}", .. QueryOf(tool)];
        var file = prebuilt.HereAt(AnyVersion);
        // A version can be part of the host's name, and must not lead to another host.
        return
        [
            $"url {Stored(file.Address.Whole)}",
            $"url on {prebuilt.For(Platform.Current).Address.Site}",
            $"bin {file.Bin}",
        ];
    }

    /// <summary>
    /// A query can name a ref such as a pull request's, so it counts as part of the definition. A pseudo-version does
    /// not, because Go looks for its commit only on the repository's own branches and tags.
    /// </summary>
    private static IEnumerable<string> QueryOf(ToolSpec tool) =>
        tool.HasExactVersion || tool.Version == "latest" ? [] : [$"version {tool.Version}"];

    /// <summary>A URL with a login or a query may hold a token, so only its hash is stored.</summary>
    private static string Stored(string address) =>
        address.Contains("://", StringComparison.Ordinal) && address.AsSpan().ContainsAny('@', '?')
            ? Sha256.OfText(address)
            : address;
}
