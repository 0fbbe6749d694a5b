using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Text;

namespace GoShim.Automation.Tools;

/// <summary>The `tool` lines of a go.mod. The real `go tool` builds and runs these.</summary>
internal static class GoModTools
{
    /// <summary>
    /// The version of a tool that no `require` line covers. Such a tool is part of the module itself.
    /// </summary>
    public const string OwnVersion = "(devel)";
    private const int MostWords = 4;

    private sealed record Directive(string Verb, string[] Words, int Line);

    public static List<ToolSpec> Read(string path, TrackedEnvironment environment) =>
        environment.Files.Parsed(path, Limits.ModuleFile, bytes => Parse(path, bytes)) ?? [];

    private static List<ToolSpec> Parse(string path, byte[] bytes)
    {
        Dictionary<string, string> required = [];
        Dictionary<string, int> lineOfPackage = [];
        foreach (var directive in DirectivesOf(TextFile.Decode(bytes).Text))
        {
            if (directive is { Verb: "require", Words: [var module, var version] })
                required[module] = version;
            if (directive is { Verb: "tool", Words: [[not '-', ..] and { Length: <= Limits.PackagePath } package] })
                lineOfPackage.TryAdd(package, directive.Line);
            if (lineOfPackage.Count > Limits.ToolLines)
                throw new GoShimException(
                    $"{path} has more than the limit of {Limits.ToolLines} tools",
                    "run them with `go tool`"
                );
        }

        List<ToolSpec> tools = [];
        foreach (var (package, line) in lineOfPackage)
        {
            var module = ToolSpec.ModulePathsFor(package).FirstOrDefault(required.ContainsKey);
            var version = module is null ? OwnVersion : required[module];
            tools.Add(new(ToolSpec.ProgramName(package), package, version, $"{path}:{line}") { GoMod = path });
        }
        return tools;
    }

    private static IEnumerable<Directive> DirectivesOf(string text)
    {
        using var lines = new StringReader(text);
        string? block = null;
        for (var number = 1; lines.ReadLine() is { } line; number++)
        {
            var code = line.Split("//", 2)[0].Replace("(", " ( ");
            var words = code.Split((char[]?)null, MostWords, StringSplitOptions.RemoveEmptyEntries);
            words = Array.ConvertAll(words, word => word.Trim().Trim('"', '`'));
            if (words is [var opening, "("])
                block = opening;
            else if (words is [")"])
                block = null;
            else if (words.Length > 0)
                yield return block is null ? new(words[0], words[1..], number) : new(block, words, number);
        }
    }
}
