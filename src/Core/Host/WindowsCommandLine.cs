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
            for (
                bool quoted = false, escaped = false;
                at < line.Length && (quoted || line[at] is not (' ' or '\t'));
                at++
            )
            {
                quoted ^= line[at] == '"' && !escaped;
                // In the program's own name a backslash escapes nothing.
                escaped = word > 0 && line[at] == '\\' && !escaped;
            }
            while (at < line.Length && line[at] is ' ' or '\t')
                at++;
        }
        return line[at..];
    }
}
