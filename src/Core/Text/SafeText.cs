namespace GoShim.Core.Text;

/// <summary>
/// Sanitizes untrusted text (from a repository, a folder name or a server) before it is output, so that a terminal or a
/// CI system cannot interpret it as a command.
/// </summary>
public static class SafeText
{
    /// <summary>
    /// GitHub Actions, Azure Pipelines and TeamCity treat these as the start of a command, anywhere in a log line.
    /// </summary>
    private static readonly string[] LogMarks = ["##[", "##vso[", "##teamcity["];

    /// <summary>
    /// Makes text safe for a terminal or a log. Control characters, Unicode text direction controls and the markers of
    /// CI commands are replaced with "?".
    /// </summary>
    public static string Printable(string text)
    {
        var safe = new StringBuilder(text.Length);
        var isAtStartOfLine = true;
        for (var at = 0; at < text.Length; at++)
        {
            var letter = text[at];
            var beginsCommand = isAtStartOfLine && text.AsSpan(at).StartsWith("::");
            safe.Append(IsUnprintable(letter) || beginsCommand ? '?' : letter);
            isAtStartOfLine = letter == '\n' || (isAtStartOfLine && char.IsWhiteSpace(letter));
        }
        return WithoutLogMarks(safe.ToString(), "?");
    }

    /// <summary>
    /// Disables CI command markers in JSON by escaping them, which does not change the JSON's values. The JSON writer
    /// has already escaped the control characters.
    /// </summary>
    public static string InJson(string json) => WithoutLogMarks(json, @"\u0023");

    /// <summary>
    /// Quotes text as a YAML string for a GitHub workflow. Text that contains "${{" is refused, because GitHub has no
    /// way to escape the start of an expression there.
    /// </summary>
    public static string InWorkflow(string text)
    {
        if (
            !text.Contains("${{", StringComparison.Ordinal)
            && !text.Any(letter => letter == '\n' || IsUnprintable(letter))
        )
            return TomlEditor.Quote(text);
        throw new GoShimException(
            $"{Wording.Quote(text)} cannot be written in a workflow, where it would not be plain text",
            "rename the folder, or write the workflow yourself"
        );
    }

    private static bool IsUnprintable(char letter) =>
        letter is not ('\n' or '\t')
        && (char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069'));

    private static string WithoutLogMarks(string text, string inPlaceOfHash)
    {
        foreach (var mark in LogMarks)
            text = text.Replace(mark, $"#{inPlaceOfHash}{mark[2..]}", StringComparison.OrdinalIgnoreCase);
        return text;
    }
}
