using System.Text.RegularExpressions;

namespace GoShim.Tests.Hints;

/// <summary>A text in src that names a goshim command.</summary>
/// <param name="File">The name of the source file, without its folder and its ending.</param>
/// <param name="Fragment">A part of the line, as the source spells it. A {hole} stands for any printed text.</param>
internal sealed record Hint(string File, string Fragment)
{
    public static Hint Parse(string text) => new(text.Split(' ')[0], text.Split(' ', 2)[1]);

    public static string[] CommandsIn(string text) =>
        [.. Regex.Matches(text, "`([^`]*)`").Select(quoted => quoted.Groups[1].Value).Where(IsCommand)];

    /// <summary>What was printed from the start of this hint to the end of its line.</summary>
    public string PrintedBy(Result result)
    {
        var pattern = string.Join(".+", Regex.Split(Fragment, @"\{[^}]*\}?").Select(Regex.Escape));
        var found = Regex.Match(result.Out + result.Err, $"`?{pattern}.*");
        result.Check(found.Success, $"the hint: {Fragment}");
        return found.Value;
    }

    private static bool IsCommand(string text) => text.Contains("goshim ", StringComparison.Ordinal);
}
