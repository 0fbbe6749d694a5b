namespace GoShim.Core.Host;

/// <summary>A Windows command line is one piece of text, which each program splits for itself.</summary>
public static class WindowsCommandLine
{
    /// <summary>What follows the first <paramref name="count"/> words, untouched.</summary>
    public static string Skip(string line, int count)
    {
        var at = 0;
        for (var word = 0; word < count; word++)
        {
            // In the program's own name a backslash escapes nothing.
            at = EndOfWord(line, at, hasEscapes: word > 0);
            while (at < line.Length && IsBlank(line[at]))
                at++;
        }
        return line[at..];
    }

    private static int EndOfWord(string line, int at, bool hasEscapes)
    {
        var quoted = false;
        var escaped = false;
        for (; at < line.Length && (quoted || !IsBlank(line[at])); at++)
        {
            if (line[at] == '"' && !escaped)
                quoted = !quoted;
            escaped = hasEscapes && line[at] == '\\' && !escaped;
        }
        return at;
    }

    private static bool IsBlank(char letter) => letter is ' ' or '\t';
}
