namespace GoShim.Core.Text;

/// <summary>Keeps the line endings of a file that mixes LF, CRLF and CR.</summary>
internal static class LineEndings
{
    /// <summary>
    /// Gives each line of the edited text the ending that it had. A new or changed line takes the ending of the line
    /// that was in its place.
    /// </summary>
    /// <param name="original">It has at least one line ending.</param>
    /// <param name="edited">Its lines end in LF.</param>
    public static string CopyFrom(string original, string edited)
    {
        var before = EndedLines(original).ToList();
        var endingsByText = before
            .GroupBy(line => line.Text, line => line.Ending)
            .ToDictionary(same => same.Key, same => new Queue<string>(same));
        var lines = edited.Split('\n');
        var text = new StringBuilder();
        foreach (var (index, line) in lines.SkipLast(1).Index())
        {
            var own = endingsByText.GetValueOrDefault(line);
            text.Append(line).Append(own?.Count > 0 ? own.Dequeue() : before[Math.Min(index, before.Count - 1)].Ending);
        }
        return text.Append(lines[^1]).ToString();
    }

    private static IEnumerable<(string Text, string Ending)> EndedLines(string text)
    {
        var start = 0;
        while (text.IndexOfAny(['\r', '\n'], start) is var end and >= 0)
        {
            var ending = text.AsSpan(end).StartsWith("\r\n") ? "\r\n" : $"{text[end]}";
            yield return (text[start..end], ending);
            start = end + ending.Length;
        }
    }
}
