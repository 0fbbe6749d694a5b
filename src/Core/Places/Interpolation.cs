namespace GoShim.Core.Places;

/// <summary>The values of a variable. It has several in a matrix, and none if the file does not give it one.</summary>
internal delegate List<TracedText> Lookup(string name);

/// <summary>
/// Fills in the variables of one file. The result is a list, with a text for each combination of a matrix. A variable
/// whose value is unknown stays as it was written.
/// </summary>
internal sealed class Interpolation(string path)
{
    private const int MostCombinations = 256;
    private const int MostDepth = 10;
    private const int MostCharacters = 4 * Limits.SmallFile;
    private int characters;

    /// <param name="Default">What `${NAME:-DEFAULT}` gives if the variable has no value.</param>
    private sealed record Reference(Range Whole, string Name, Range? Default = null);

    /// <summary>Finds the first reference in a text; null if there is none.</summary>
    private delegate Reference? Syntax(string text);

    /// <summary>For $NAME, ${NAME} and ${NAME:-DEFAULT}, as Docker, compose and GitLab have them.</summary>
    public List<TracedText> OfShell(TracedText text, Lookup lookup) => Fill(text, FirstOfShell, lookup, depth: 0);

    /// <summary>For ${{ EXPRESSION }}, as a workflow has it. The whole expression is the name.</summary>
    public List<TracedText> OfWorkflow(TracedText text, Lookup lookup) => Fill(text, FirstOfWorkflow, lookup, depth: 0);

    private static Reference? FirstOfWorkflow(string text)
    {
        var start = text.IndexOf("${{", StringComparison.Ordinal);
        var end = start < 0 ? -1 : text.IndexOf("}}", start, StringComparison.Ordinal);
        return end < 0 ? null : new(start..(end + 2), text[(start + 3)..end].Trim());
    }

    private static Reference? FirstOfShell(string text)
    {
        var start = text.IndexOf('$');
        if (start < 0)
            return null;
        if (!text.AsSpan(start).StartsWith("${"))
        {
            var bare = NameAt(text, start + 1);
            return new(start..(start + 1 + bare.Length), bare);
        }
        if (ClosingBrace(text, start) is not { } close)
            return null;
        var name = NameAt(text, start + 2);
        var afterName = start + 2 + name.Length;
        var whole = start..(close + 1);
        return text.AsSpan(afterName..close) switch
        {
            [] or [':', '?', ..] or ['?', ..] => new(whole, name),
            [':', '-', ..] => new(whole, name, (afterName + 2)..close),
            ['-', ..] => new(whole, name, (afterName + 1)..close),
            // Any other operator changes the value, so no variable has the result.
            _ => new(whole, Name: ""),
        };
    }

    private static string NameAt(string text, int start) =>
        string.Concat(text.Skip(start).TakeWhile(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_'));

    private static int? ClosingBrace(string text, int start)
    {
        var open = 0;
        for (var index = start; index < text.Length; index++)
        {
            if (text[index] == '{')
                open++;
            else if (text[index] == '}' && --open == 0)
                return index;
        }
        return null;
    }

    private List<TracedText> Fill(TracedText text, Syntax syntax, Lookup lookup, int depth)
    {
        List<TracedText> results = [TracedText.Empty];
        var rest = text;
        while (depth < MostDepth && syntax(rest.Text) is { } reference)
        {
            Spend(rest.Length);
            var values = lookup(reference.Name);
            if (reference.Default is { } fallback && values.TrueForAll(value => value.Length == 0))
                values = [rest[fallback]];
            List<TracedText> filled = [.. values.SelectMany(value => Fill(value, syntax, lookup, depth + 1))];
            if (filled.Count == 0)
                filled = [rest[reference.Whole]];
            results = Append(results, rest[..reference.Whole.Start], filled);
            rest = rest[reference.Whole.End..];
        }
        return Append(results, rest, [TracedText.Empty]);
    }

    private List<TracedText> Append(List<TracedText> starts, TracedText middle, List<TracedText> ends)
    {
        List<TracedText> joined = [];
        foreach (var text in starts.SelectMany(_ => ends, (start, end) => TracedText.Join([start, middle, end])))
        {
            Spend(text.Length + 1);
            joined.Add(text);
            if (joined.Count == MostCombinations)
                break;
        }
        return joined;
    }

    /// <summary>Variables that each name the next several times would otherwise take for ever.</summary>
    private void Spend(int length)
    {
        characters += length;
        if (characters > MostCharacters)
            throw new GoShimException(
                $"the variables of {path} expand to more than {Limits.Describe(MostCharacters)}",
                "check that none of them refers to itself"
            );
    }
}
