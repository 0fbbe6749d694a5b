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

    /// <summary>One command, or a list of them.</summary>
    public static List<List<string>> SplitEach(TomlValue value) =>
        [.. (value.Kind == TomlKind.List ? value.Items : [value]).Select(Split)];

    public static List<string> Split(string command, string place)
    {
        List<string> words = [];
        StringBuilder? word = null;
        char? quote = null;
        command = command.Trim();
        for (var at = 0; at < command.Length; at++)
        {
            var letter = command[at];
            if (quote is null && ShellSyntaxAt(command.AsSpan(at)) is var (syntax, advice))
                throw new GoShimException($"{place}: {syntax} is shell syntax, and commands run with no shell", advice);
            if (quote is null && char.IsWhiteSpace(letter))
            {
                words.AddRange(word is null ? [] : [word.ToString()]);
                word = null;
                continue;
            }
            word ??= new();
            if (letter == quote || (quote is null && letter is '"' or '\''))
                quote = quote is null ? letter : null;
            else
                word.Append(quote == '"' && command.AsSpan(at).StartsWith("\\\"") ? command[++at] : letter);
        }
        if (quote is not null)
            throw new GoShimException(
                $"{place}: the command has a {quote} that is never closed",
                "close it, or put it inside the other kind of quotes"
            );
        words.AddRange(word is null ? [] : [word.ToString()]);
        return words switch
        {
            [] or ["", ..] => throw new GoShimException(
                $"{place}: the command is empty",
                "write a program and its arguments"
            ),
            ["cd", ..] => throw new GoShimException(
                $"{place}: `cd` is shell syntax, and commands run with no shell",
                "write dir = \"FOLDER\""
            ),
            [var first, ..] when first.Split('=') is [var name, _, ..] && EnvFile.IsName(name) =>
                throw new GoShimException(
                    $"{place}: `{name}=` is shell syntax, and commands run with no shell",
                    $"write env = {{ {name} = \"...\" }}"
                ),
            _ => words,
        };
    }

    /// <summary>The words as one line that would split into them again.</summary>
    public static string Join(IEnumerable<string> words) =>
        string.Join(
            ' ',
            words.Select(word =>
                word != "" && word.All(letter => !char.IsWhiteSpace(letter) && !"\"'|&;<>`(".Contains(letter))
                    ? word
                    : $"'{word.Replace("'", "'\"'\"'")}'"
            )
        );

    private static (string Syntax, string Advice)? ShellSyntaxAt(ReadOnlySpan<char> rest)
    {
        const string List = "write a list, as in run = [\"first\", \"second\"]";
        const string Script =
            "put it in a script, or write sh -c '...'; to pass it as text, put that argument in quotes";
        return rest switch
        {
            ['&', '&', ..] => ("`&&`", List),
            [';', ..] => ("`;`", List),
            ['\n', ..] => ("a line break", List),
            ['|', '|', ..] or ['$', '(', ..] => ($"`{rest[..2]}`", Script),
            ['|' or '&' or '<' or '>' or '`', ..] => ($"`{rest[0]}`", Script),
            _ => null,
        };
    }
}
