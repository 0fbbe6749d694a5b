using GoShim.Core;
using GoShim.Core.Text;

namespace GoShim.Automation.Jobs;

/// <summary>
/// Splits a command into words with no shell, so it means the same everywhere. Quotes group; nothing is expanded;
/// a backslash is an ordinary character except before a double quote inside double quotes.
/// </summary>
public static class CommandWords
{
    public static List<string> Split(TomlValue value) => Split(value.AsText(), value.Place);

    /// <summary>Splits a value that is either one command or a list of commands.</summary>
    public static List<List<string>> SplitEach(TomlValue value)
    {
        var commands = value.Kind == TomlKind.List ? value.Items : [value];
        return commands.ConvertAll(Split);
    }

    public static List<string> Split(string command, string place)
    {
        List<string> words = [];
        var rest = command.AsSpan().Trim();
        while (!rest.IsEmpty)
        {
            if (char.IsWhiteSpace(rest[0]) && rest[0] != '\n')
                rest = rest[1..];
            else
                words.Add(TakeWord(ref rest, place));
        }
        RequireProgramFirst(words, place);
        return words;
    }

    /// <summary>Joins the words into one line, quoted so that splitting the line gives the same words.</summary>
    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(QuoteIfNeeded));

    private static string QuoteIfNeeded(string word)
    {
        var isPlain = word != "" && word.All(letter => !char.IsWhiteSpace(letter) && !"\"'|&;<>`(".Contains(letter));
        return isPlain ? word : "'" + word.Replace("'", "'\"'\"'") + "'";
    }

    private static string TakeWord(ref ReadOnlySpan<char> rest, string place)
    {
        var word = new StringBuilder();
        while (!rest.IsEmpty)
        {
            RequireNoShellSyntax(rest, place);
            if (char.IsWhiteSpace(rest[0]))
                break;
            if (rest[0] is '"' or '\'')
            {
                word.Append(TakeQuoted(ref rest, place));
                continue;
            }
            word.Append(rest[0]);
            rest = rest[1..];
        }
        return word.ToString();
    }

    private static string TakeQuoted(ref ReadOnlySpan<char> rest, string place)
    {
        var quote = rest[0];
        var text = new StringBuilder();
        for (var at = 1; at < rest.Length; at++)
        {
            if (rest[at] == quote)
            {
                rest = rest[(at + 1)..];
                return text.ToString();
            }
            if (quote == '"' && rest[at..].StartsWith("\\\""))
                at++;
            text.Append(rest[at]);
        }
        throw new GoShimException(
            $"{place}: the command has a {quote} that is never closed",
            "close it, or put it inside the other kind of quotes"
        );
    }

    private static void RequireProgramFirst(List<string> words, string place)
    {
        if (words is [] or ["", ..])
            throw new GoShimException($"{place}: the command is empty", "write a program and its arguments");
        if (words[0] == "cd")
            throw NeedsShell(place, "`cd`", "write dir = \"FOLDER\"");
        if (words[0].Split('=') is [var name, _, ..] && EnvFile.IsName(name))
            throw NeedsShell(place, $"`{name}=`", $"write env = {{ {name} = \"...\" }}");
    }

    private static void RequireNoShellSyntax(ReadOnlySpan<char> rest, string place)
    {
        const string List = "write a list, as in run = [\"first\", \"second\"]";
        const string Script =
            "put it in a script, or write sh -c '...'; to pass it as text, put that argument in quotes";
        var refusal = rest switch
        {
            ['&', '&', ..] => NeedsShell(place, "`&&`", List),
            [';', ..] => NeedsShell(place, "`;`", List),
            ['\n', ..] => NeedsShell(place, "a line break", List),
            ['|', '|', ..] or ['$', '(', ..] => NeedsShell(place, $"`{rest[..2]}`", Script),
            ['|' or '&' or '<' or '>' or '`', ..] => NeedsShell(place, $"`{rest[0]}`", Script),
            _ => null,
        };
        if (refusal is not null)
            throw refusal;
    }

    private static GoShimException NeedsShell(string place, string syntax, string advice) =>
        new($"{place}: {syntax} is shell syntax, and commands run with no shell", advice);
}
