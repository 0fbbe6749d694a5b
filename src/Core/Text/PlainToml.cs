namespace GoShim.Core.Text;

/// <summary>A line of plain TOML that is neither blank nor a comment.</summary>
internal abstract class PlainLine
{
    public required int Number { get; init; }

    /// <summary>The offset in the file of the line's first character that is not white space.</summary>
    public required int First { get; init; }

    /// <summary>The offset of its last character, not counting white space and a comment.</summary>
    public required int Last { get; init; }
}

/// <summary>A line such as [toolchain.sha256].</summary>
internal sealed class PlainHeader : PlainLine
{
    public required List<string> Names { get; init; }
}

/// <summary>A line such as version = "1.27".</summary>
internal sealed class PlainPair : PlainLine
{
    public required string Name { get; init; }
    public required TomlKind Kind { get; init; }
    public required string Raw { get; init; }
    public required Range ValueSpan { get; init; }
}

/// <summary>
/// Scans the plainest kind of TOML, which is all that most pins, locks and settings use: ASCII, with table headers, and
/// keys whose values are booleans, digits, or strings without escapes. Every launch reads such files, and the full
/// parser would add about a sixth to its time. This class reports no errors: the full parser gets any other file.
/// </summary>
internal ref struct PlainToml
{
    private readonly ReadOnlySpan<char> text;
    private int position;

    private PlainToml(string text) => this.text = text;

    /// <summary>The end of the text reads as the end of a line.</summary>
    private readonly char Next => position < text.Length ? text[position] : '\n';

    /// <returns>Null if any line is not plain.</returns>
    public static List<PlainLine>? TryScan(string text) => new PlainToml(text).ScanLines();

    private static bool IsPrintable(char letter) => letter is >= ' ' and <= '~';

    private List<PlainLine>? ScanLines()
    {
        List<PlainLine> lines = [];
        for (var number = 1; position < text.Length; number++)
        {
            SkipBlanks();
            if (Next is not ('#' or '\n'))
            {
                PlainLine? line = Next == '[' ? ScanHeader(number) : ScanPair(number);
                if (line is null)
                    return null;
                lines.Add(line);
            }
            if (!SkipRestOfLine())
                return null;
        }
        return lines;
    }

    private PlainHeader? ScanHeader(int number)
    {
        var first = position;
        List<string> names = [];
        do
        {
            position++;
            if (ScanWord() is not { } name)
                return null;
            names.Add(name);
        } while (Next == '.');
        if (!Skip(']'))
            return null;
        return new()
        {
            Number = number,
            First = first,
            Last = position - 1,
            Names = names,
        };
    }

    private PlainPair? ScanPair(int number)
    {
        var first = position;
        var name = Next == '"' ? ScanString() : ScanWord();
        SkipBlanks();
        if (string.IsNullOrEmpty(name) || !Skip('='))
            return null;
        SkipBlanks();

        var valueStart = position;
        var isString = Next == '"';
        var raw = isString ? ScanString() : ScanWord();
        if (raw is null || (isString ? TomlKind.Text : KindOfWord(raw)) is not { } kind)
            return null;
        return new()
        {
            Number = number,
            First = first,
            Last = position - 1,
            Name = name,
            Kind = kind,
            Raw = raw,
            ValueSpan = valueStart..position,
        };
    }

    private static TomlKind? KindOfWord(string word) =>
        word switch
        {
            "true" or "false" => TomlKind.Flag,
            [>= '0' and <= '9'] or [>= '1' and <= '9', >= '0' and <= '9'] => TomlKind.Number,
            _ => null,
        };

    private string? ScanWord()
    {
        var start = position;
        while (char.IsAsciiLetterOrDigit(Next) || Next is '-' or '_')
            position++;
        return position == start ? null : text[start..position].ToString();
    }

    private string? ScanString()
    {
        var start = ++position;
        while (IsPrintable(Next) && Next is not ('"' or '\\'))
            position++;
        var end = position;
        return Skip('"') ? text[start..end].ToString() : null;
    }

    private bool SkipRestOfLine()
    {
        SkipBlanks();
        if (Skip('#'))
        {
            while (IsPrintable(Next))
                position++;
        }
        return Skip('\n');
    }

    private void SkipBlanks()
    {
        while (Next is ' ' or '\t')
            position++;
    }

    private bool Skip(char expected)
    {
        if (Next != expected)
            return false;
        position++;
        return true;
    }
}
