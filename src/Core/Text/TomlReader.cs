using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace GoShim.Core.Text;

/// <summary>Turns Tomlyn's syntax tree into <see cref="TomlValue"/>s.</summary>
public sealed class TomlReader
{
    private const int DeepestKey = 64;
    private readonly string text;
    private readonly string path;
    private readonly bool isLegacy;

    private TomlReader(TextFile file, string path)
    {
        text = file.Text;
        isLegacy = file.IsLegacy;
        this.path = path;
    }

    public static TomlValue Parse(ReadOnlySpan<byte> bytes, string path) => Parse(TextFile.Decode(bytes), path);

    public static TomlValue Parse(TextFile file, string path) => new TomlReader(file, path).ReadDocument();

    private TomlValue ReadDocument()
    {
        var document = ParseSyntax();
        var root = new TomlValue(TomlKind.Table, path, 1, "");
        foreach (var pair in document.KeyValues)
            Add(root, pair, ownsLine: true);
        foreach (var syntax in document.Tables)
        {
            var table = Descend(root, Names(syntax.Name!), LineOf(syntax));
            if (syntax is TableArraySyntax)
            {
                var item = new TomlValue(TomlKind.Table, path, LineOf(syntax), table.Key);
                table.Items.Add(item);
                table = item;
            }
            table.LineSpan = WholeLines(syntax.Span.Offset, syntax.CloseBracket!.Span.End.Offset);
            foreach (var pair in syntax.Items)
                Add(table, pair, ownsLine: true);
        }
        return root;
    }

    private DocumentSyntax ParseSyntax()
    {
        const string Hint = "correct the TOML there; text goes in straight double quotes, as in version = \"1.23.5\"";
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, path, true);
        }
        catch (Exception error)
            when (error
                    is TomlException
                        or ArgumentException
                        or InvalidOperationException
                        or FormatException
                        or OverflowException
            )
        {
            throw new GoShimException($"{path}: {error.Message}", Hint);
        }
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } first)
            throw new GoShimException(
                $"{path}:{Math.Max(0, first.Span.Start.Line) + 1}: {first.Message.Split('\n')[0]}",
                Hint
            );
        return document;
    }

    private void Add(TomlValue table, KeyValueSyntax pair, bool ownsLine)
    {
        var names = Names(pair.Key!);
        var parent = Descend(table, names[..^1], LineOf(pair));
        var value = Convert(pair.Value!, Join(parent, names[^1]));
        if (ownsLine)
            value.LineSpan = WholeLines(pair.Key!.Span.Offset, pair.Value!.Span.End.Offset);
        if (!parent.Members.TryAdd(names[^1], value))
            throw value.Error($"`{value.Key}` is given twice", "remove one of them");
    }

    private TomlValue Convert(ValueSyntax syntax, string key)
    {
        var span = syntax.Span.Offset..Math.Min(text.Length, syntax.Span.End.Offset + 1);
        var kind = syntax switch
        {
            StringValueSyntax => TomlKind.Text,
            BooleanValueSyntax => TomlKind.Flag,
            IntegerValueSyntax or FloatValueSyntax => TomlKind.Number,
            ArraySyntax => TomlKind.List,
            InlineTableSyntax => TomlKind.Table,
            _ => TomlKind.Other,
        };
        var value = new TomlValue(kind, path, LineOf(syntax), key)
        {
            Raw = syntax is StringValueSyntax quoted ? quoted.Value ?? "" : text[span],
            ValueSpan = span,
            IsGuessed = isLegacy && !Ascii.IsValid(text.AsSpan(span)),
        };
        if (syntax is ArraySyntax list)
            value.Items.AddRange(list.Items.Select(item => Convert(item.Value!, key)));
        if (syntax is InlineTableSyntax table)
        {
            foreach (var item in table.Items)
                Add(value, item.KeyValue!, ownsLine: false);
        }
        return value;
    }

    private TomlValue Descend(TomlValue table, List<string> names, int line)
    {
        if (names.Count > DeepestKey)
            throw new GoShimException($"{path}:{line}: a key has more than {DeepestKey} parts", "shorten it");
        foreach (var name in names)
        {
            if (table[name] is null)
                table.Members[name] = new(TomlKind.Table, path, line, Join(table, name));
            table = table.Members[name];
        }
        return table;
    }

    private Range WholeLines(int first, int last)
    {
        var start = text.AsSpan(0, first).LastIndexOf('\n') + 1;
        var lineBreak = text.IndexOf('\n', Math.Min(last, text.Length));
        return start..(lineBreak < 0 ? text.Length : lineBreak + 1);
    }

    private static string Join(TomlValue table, string name) => table.Key == "" ? name : $"{table.Key}.{name}";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static List<string> Names(KeySyntax key) => [Name(key.Key), .. key.DotKeys.Select(part => Name(part.Key))];

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : (key as StringValueSyntax)?.Value) ?? "";
}
