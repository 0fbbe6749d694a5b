namespace GoShim.Core.Processes;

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

    /// <summary>
    /// Joins the words into a command line, quoted so that the C runtime and Go split it back into exactly these words.
    /// </summary>
    public static string Join(IEnumerable<string> words) =>
        string.Join(
            ' ',
            words.Select(word => word == "" || word.AsSpan().ContainsAny(" \t\n\v\"") ? Quote(word) : word)
        );

    /// <summary>
    /// True for a .cmd or .bat file. Windows drops trailing dots and spaces from a name, so it also runs "x.bat." with
    /// cmd.exe.
    /// </summary>
    public static bool IsBatchFile(string program) =>
        Path.GetExtension(program.TrimEnd('.', ' ')).ToLowerInvariant() is ".cmd" or ".bat";

    /// <summary>cmd.exe, and the arguments that make it run a batch file with the words as they are written.</summary>
    public static (string Program, string Arguments) ThroughCmd(Command command)
    {
        var words = command.Arguments.Select(word => IsPlainToCmd(word) ? word : Quote(word));
        foreach (var word in command.Arguments.Prepend(command.Program))
            RequireSafeFromCmd(word, command.Program);
        var line = string.Join(' ', words.Prepend($"\"{command.Program}\""));
        return (Path.Join(Environment.SystemDirectory, "cmd.exe"), $"/d /v:off /s /c \"{line}\"");
    }

    private static bool IsPlainToCmd(string word) =>
        word != "" && word.All(letter => char.IsAsciiLetterOrDigit(letter) || @"-_./:\@+*?".Contains(letter));

    /// <summary>
    /// Refuses a word that contains %, a double quote or a line break. Quoting protects every other character from
    /// cmd.exe. For these characters, no escape still works after a batch file passes its arguments on.
    /// </summary>
    private static void RequireSafeFromCmd(string word, string program)
    {
        if (word.AsSpan().ContainsAny("%\"\r\n"))
            throw new GoShimException(
                $"{Wording.Quote(word)} cannot be given to {Path.GetFileName(program)}: "
                    + "cmd.exe, which runs batch files, would change its %, quote or line break",
                "call the program that the batch file starts, or put the text in a variable or a file"
            );
    }

    /// <summary>Backslashes are doubled only where a quote follows them.</summary>
    private static string Quote(string word)
    {
        var text = new StringBuilder("\"");
        var backslashes = 0;
        foreach (var letter in word)
        {
            if (letter == '"')
                text.Append('\\', backslashes + 1);
            backslashes = letter == '\\' ? backslashes + 1 : 0;
            text.Append(letter);
        }
        return text.Append('\\', backslashes).Append('"').ToString();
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
