using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Core.Text;

namespace GoShim.Automation.Jobs;

/// <summary>Variables, from a .env file or a TOML table. Nothing in a value is expanded.</summary>
public static class EnvFile
{
    public static bool IsName(string name) =>
        name is [not (>= '0' and <= '9'), ..] && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');

    public static List<VariableChange> FromTable(TomlValue? table) =>
        [.. table?.AsTable().Members.Select(member => FromMember(member.Key, member.Value)) ?? []];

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
        var file = TextFile.Decode(bytes);
        var lines = file.Text.Split('\n');
        for (var index = 0; index < lines.Length; index++)
        {
            var (line, place) = (lines[index].TrimStart(), $"{path}:{index + 1}");
            if (line is "" or ['#', ..])
                continue;
            // The message never quotes the line: it may hold a secret.
            if (line.Split('=', 2) is not [var left, var right] || NameIn(left) is not { } name)
                throw new GoShimException($"{place}: this line is not NAME=VALUE", "correct it, or start it with #");
            var value = right.TrimStart() is ['"' or '\'', ..] quoted
                ? Unquote(quoted, lines, ref index, place)
                : right.Split([" #", "\t#"], StringSplitOptions.None)[0].Trim();
            variables.Add(new(name, file.IsLegacy && !Ascii.IsValid(value) ? throw TextFile.NotUnicode(place) : value));
        }
        return variables;
    }

    private static string? NameIn(string left) =>
        left.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is ([_] or ["export", _]) and [.., var name]
        && IsName(name)
            ? name
            : null;

    /// <summary>
    /// A quoted value may run over several lines. Between double quotes, \n, \t, \" and \\ are escapes.
    /// </summary>
    private static string Unquote(string text, string[] lines, ref int index, string place)
    {
        var (quote, value) = (text[0], new StringBuilder());
        for (var at = 1; ; (text, at) = (lines[index], 0))
        {
            for (; at < text.Length; at++)
            {
                if (text[at] == quote)
                    return text[(at + 1)..].Trim() is "" or ['#', ..]
                        ? value.ToString()
                        : throw new GoShimException(
                            $"{place}: there is text after the closing {quote}",
                            "put the whole value inside the quotes"
                        );
                var escaped =
                    quote == '"' && text[at] == '\\' && at + 1 < text.Length ? "nrt\"\\".IndexOf(text[at + 1]) : -1;
                value.Append(escaped < 0 ? text[at] : "\n\r\t\"\\"[escaped]);
                at += escaped < 0 ? 0 : 1;
            }
            if (++index == lines.Length)
                throw new GoShimException($"{place}: the {quote} is never closed", "close it");
            value.Append('\n');
        }
    }
}
