using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace GoShim.Core.Text;

/// <summary>
/// Turns Tomlyn's syntax tree into <see cref="TomlValue"/>s, and detects duplicate definitions. Tomlyn's own duplicate
/// check is not used, because it copies a table's name for each key, and treats two different keys with the same hash
/// code as duplicates.
/// </summary>
public sealed class TomlReader
{
    private const int DeepestKey = 64;
    private readonly string text;
    private readonly string path;

    private TomlReader(string text, string path)
    {
        this.text = text;
        this.path = path;
    }

    public static TomlValue Parse(ReadOnlySpan<byte> bytes, string path) => Parse(TextFile.Parse(bytes, path), path);

    public static TomlValue Parse(TextFile file, string path) => new TomlReader(file.Text, path).ReadDocument();

    private TomlValue ReadDocument()
    {
        var document = ParseSyntax();
        var root = new TomlValue(TomlKind.Table, path, 1, parent: null, name: null);
        foreach (var pair in document.KeyValues)
            Add(root, pair, ownsLine: true);
        foreach (var syntax in document.Tables)
        {
            var origin = syntax is TableArraySyntax ? TomlOrigin.ListHeader : TomlOrigin.Header;
            var table = Open(root, Names(syntax.Name!), LineOf(syntax), origin);
            Place(table, syntax.Span.Offset, syntax.CloseBracket!.Span.End.Offset);
            foreach (var pair in syntax.Items)
                Add(table, pair, ownsLine: true);
        }
        return root;
    }

    private DocumentSyntax ParseSyntax()
    {
        DocumentSyntax document;
        try
        {
            // Tomlyn refuses an undecodable character even in a comment. A value that has one fails when it is used.
            document = SyntaxParser.Parse(text.Replace(TextFile.Undecodable, '?'), path, validate: false);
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
            if (error.Message.Contains("MaxDepth", StringComparison.Ordinal))
                throw new GoShimException($"{path}: its lists or tables are nested too deeply", "take some levels out");
            throw new GoShimException($"{path}: {error.Message}", "correct the TOML");
        }
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } first)
            throw ErrorAt(Math.Max(0, first.Span.Start.Line), first.Message.Split('\n')[0]);
        return document;
    }

    /// <param name="index">The line, counted from 0.</param>
    private GoShimException ErrorAt(int index, string problem)
    {
        var line = text.Split('\n').ElementAtOrDefault(index) ?? "";
        var lacksQuotes = line.Split('=', 2) is [_, var value] && value.Trim() is [not ('"' or '\'' or '[' or '{'), ..];
        var hint = lacksQuotes
            ? "text goes in straight double quotes, as in version = \"1.23.5\""
            : "correct the TOML there";
        return new($"{path}:{index + 1}: {problem}", hint);
    }

    /// <summary>Returns the table that a [name] or [[name]] header starts.</summary>
    private TomlValue Open(TomlValue root, List<string> names, int line, TomlOrigin origin)
    {
        var parent = Descend(root, names[..^1], line, TomlOrigin.Implied);
        var mayBe = origin == TomlOrigin.Header ? TomlOrigin.Implied : origin;
        var table = Member(parent, names[^1], line, mayBe);
        if (table.Origin != mayBe)
            throw Twice(table, line);
        table.Origin = origin;
        if (origin == TomlOrigin.Header)
            return table;
        table.Items.Add(new(TomlKind.Table, path, line, table, name: null) { Origin = TomlOrigin.Header });
        return table.Items[^1];
    }

    private void Add(TomlValue table, KeyValueSyntax pair, bool ownsLine)
    {
        var names = Names(pair.Key!);
        var parent = Descend(table, names[..^1], LineOf(pair), TomlOrigin.DottedKey);
        var value = Convert(pair.Value!, parent, names[^1]);
        if (ownsLine)
            Place(value, pair.Key!.Span.Offset, pair.Value!.Span.End.Offset);
        AddMember(parent, names[^1], value);
    }

    private void AddMember(TomlValue table, string name, TomlValue value)
    {
        if (!table.Members.TryAdd(name, value))
            throw Twice(value, value.Line);
    }

    private TomlValue Convert(ValueSyntax syntax, TomlValue parent, string? name)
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
        var value = new TomlValue(kind, path, LineOf(syntax), parent, name)
        {
            Raw = syntax switch
            {
                StringValueSyntax quoted => quoted.Value ?? "",
                ArraySyntax or InlineTableSyntax => "",
                _ => text[span],
            },
            ValueSpan = span,
            IsUndecodable = text.AsSpan(span).Contains(TextFile.Undecodable),
        };
        if (syntax is ArraySyntax list)
            value.Items.AddRange(list.Items.Select(item => Convert(item.Value!, value, name: null)));
        if (syntax is InlineTableSyntax table)
        {
            foreach (var item in table.Items)
                Add(value, item.KeyValue!, ownsLine: false);
        }
        return value;
    }

    private TomlValue Descend(TomlValue table, List<string> names, int line, TomlOrigin origin)
    {
        if (names.Count >= DeepestKey)
            throw new GoShimException($"{path}:{line}: a key has more than {DeepestKey} parts", "shorten it");
        foreach (var name in names)
        {
            var member = Member(table, name, line, origin);
            if (member.Origin == TomlOrigin.Written)
                throw Twice(member, line);
            table = member.Origin == TomlOrigin.ListHeader ? member.Items[^1] : member;
        }
        return table;
    }

    /// <summary>
    /// Returns the table's member with that name. If there is none, adds an empty table under that name.
    /// </summary>
    private TomlValue Member(TomlValue table, string name, int line, TomlOrigin origin) =>
        table[name] ?? (table.Members[name] = new(TomlKind.Table, path, line, table, name) { Origin = origin });

    private GoShimException Twice(TomlValue value, int line) =>
        new($"{path}:{line}: `{value.Key}` is already defined", "remove one of the two");

    private void Place(TomlValue value, int first, int last)
    {
        var start = text.AsSpan(0, first).LastIndexOf('\n') + 1;
        var lineBreak = text.IndexOf('\n', Math.Min(last, text.Length));
        var end = lineBreak < 0 ? text.Length : lineBreak + 1;
        value.LineSpan = start..end;
        value.RestOfLine = Math.Min(last + 1, end)..end;
    }

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static List<string> Names(KeySyntax key) => [Name(key.Key), .. key.DotKeys.Select(part => Name(part.Key))];

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : (key as StringValueSyntax)?.Value) ?? "";
}
