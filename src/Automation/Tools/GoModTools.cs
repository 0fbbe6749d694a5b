using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;

namespace GoShim.Automation.Tools;

/// <summary>The `tool` lines of a go.mod. The real `go tool` builds and runs these.</summary>
internal static class GoModTools
{
    private sealed record Directive(string Verb, string[] Words, int Line);

    public static List<ToolSpec> Read(string path, Surroundings surroundings)
    {
        var directives = DirectivesOf(TextFile.Decode(surroundings.Read(path, Limits.ModuleFile)).Text);
        var required = directives.FindAll(directive => directive is { Verb: "require", Words: [_, _] });
        List<ToolSpec> tools = [];
        foreach (var line in directives.Where(directive => directive is { Verb: "tool", Words: [[not '-', ..]] }))
        {
            var package = line.Words[0];
            var module = required
                .Where(require => $"{package}/".StartsWith($"{require.Words[0]}/", StringComparison.Ordinal))
                .MaxBy(require => require.Words[0].Length);
            // A tool that no requirement covers is the module's own.
            tools.Add(
                new(ToolSpec.ProgramName(package), package, module?.Words[1] ?? "(devel)", $"{path}:{line.Line}")
                {
                    GoMod = path,
                }
            );
        }
        return tools.FindAll(tool => ToolSpec.IsName(tool.Name));
    }

    private static List<Directive> DirectivesOf(string text)
    {
        List<Directive> directives = [];
        string? block = null;
        foreach (var (index, line) in text.Split('\n').Index())
        {
            var code = line.Split("//")[0].Replace("(", " ( ");
            var words = Array.ConvertAll(TextFile.Words(code), word => word.Trim('"', '`'));
            if (words is [var opening, "("])
                block = opening;
            else if (words is [")"])
                block = null;
            else if (words.Length > 0)
                directives.Add(block is null ? new(words[0], words[1..], index + 1) : new(block, words, index + 1));
        }
        return directives;
    }
}
