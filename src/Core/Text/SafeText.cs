namespace GoShim.Core.Text;

/// <summary>
/// Text from a repository, a folder's name or a server passes through here on its way out, so that whatever reads it
/// takes it for text.
/// </summary>
public static class SafeText
{
    /// <summary>GitHub, Azure and TeamCity obey these anywhere in a line of a log.</summary>
    private static readonly string[] LogMarks = ["##[", "##vso[", "##teamcity["];

    /// <summary>For a terminal or a log: no escape sequence, no change of direction, and no CI's command.</summary>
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

    /// <summary>The same for JSON, whose meaning is kept. Its writer has escaped the control characters.</summary>
    public static string InJson(string json) => WithoutLogMarks(json, @"\u0023");

    /// <summary>As a string of YAML. GitHub has no way to write the start of an expression as text there.</summary>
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
