using GoShim.Core;
using GoShim.Core.Processes;
using GoShim.Core.Text;

namespace GoShim.Automation.Jobs;

/// <summary>Variables, from a .env file or a TOML table. Nothing in a value is expanded.</summary>
public static class EnvFile
{
    public static bool IsName(string name) =>
        name is [not (>= '0' and <= '9'), ..] && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');

    public static List<VariableChange> FromTable(TomlValue? table) =>
        table is null ? [] : [.. table.AsTable().Members.Select(member => FromMember(member.Key, member.Value))];

    public static VariableChange FromMember(string name, TomlValue value) =>
        IsName(name)
            ? new(name, value.AsScalar())
            : throw value.Error(
                $"{Wording.Quote(name)} is not a variable's name",
                "use letters, digits and underscores"
            );

    public static List<VariableChange> Parse(ReadOnlySpan<byte> bytes, string path)
    {
        List<VariableChange> variables = [];
        var file = TextFile.Parse(bytes, path);
        var lines = new Queue<TextLine>(file.Text.Split('\n').Select((text, index) => new TextLine(text, index + 1)));
        while (lines.TryDequeue(out var line))
        {
            var text = line.Text.TrimStart();
            if (IsBlankOrComment(text))
                continue;
            var place = $"{path}:{line.Number}";
            // The message never quotes the line: it may hold a secret.
            if (text.Split('=', 2) is not [var left, var right] || NameIn(left) is not { } name)
                throw new GoShimException($"{place}: this line is not NAME=VALUE", "correct it, or start it with #");

            var isQuoted = right.TrimStart() is ['"' or '\'', ..];
            var value = isQuoted ? Unquote(right.TrimStart(), lines, place) : WithoutComment(right);
            if (value.Contains(TextFile.Undecodable))
                throw TextFile.NotUnicode(place);
            variables.Add(new(name, value));
        }
        return variables;
    }

    private static bool IsBlankOrComment(string text) => text is "" or ['#', ..];

    private static string WithoutComment(string value) => value.Split([" #", "\t#"], StringSplitOptions.None)[0].Trim();

    private static string? NameIn(string left)
    {
        var words = TextFile.Words(left);
        return words is [_] or ["export", _] && IsName(words[^1]) ? words[^1] : null;
    }

    /// <summary>A quoted value may run over several lines, which it takes from the queue.</summary>
    private static string Unquote(string quoted, Queue<TextLine> lines, string place)
    {
        var quote = quoted[0];
        var value = new StringBuilder();
        var afterQuote = AppendUntil(quote, quoted[1..], value);
        while (afterQuote is null)
        {
            if (!lines.TryDequeue(out var next))
                throw new GoShimException($"{place}: the {quote} is never closed", "close it");
            afterQuote = AppendUntil(quote, next.Text, value.Append('\n'));
        }
        if (!IsBlankOrComment(afterQuote.Trim()))
            throw new GoShimException(
                $"{place}: there is text after the closing {quote}",
                "put the whole value inside the quotes"
            );
        return value.ToString();
    }

    /// <returns>What follows the closing quote; null if the text ends first.</returns>
    private static string? AppendUntil(char quote, string text, StringBuilder value)
    {
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at] == quote)
                return text[(at + 1)..];
            var escaped = quote == '"' ? EscapeAt(text.AsSpan(at)) : null;
            value.Append(escaped ?? text[at]);
            if (escaped is not null)
                at++;
        }
        return null;
    }

    private static char? EscapeAt(ReadOnlySpan<char> text) =>
        text switch
        {
            ['\\', 'n', ..] => '\n',
            ['\\', 'r', ..] => '\r',
            ['\\', 't', ..] => '\t',
            ['\\', '"' or '\\', ..] => text[1],
            _ => null,
        };
}
