using GoShim.Core.Files;

namespace GoShim.Core.Text;

/// <summary>Changes one key of a TOML file, and keeps its comments, order, encoding and line endings.</summary>
public sealed class TomlEditor(TextFile file, string path)
{
    private TomlValue? parsed;

    public string Path => path;

    public TextFile Content { get; private set; } = file;

    public TomlValue Root => parsed ??= TomlReader.Parse(Content, path);

    /// <summary>The edited file. The text is parsed first, so this throws rather than return invalid TOML.</summary>
    public TextFile ValidContent
    {
        get
        {
            _ = Root;
            return Content;
        }
    }

    public static TomlEditor Open(string path, string initialText = "") =>
        Of(FileReader.Read(path, Limits.SmallFile), path, initialText);

    /// <param name="bytes">Null for a new file.</param>
    public static TomlEditor Of(byte[]? bytes, string path, string initialText = "")
    {
        var file = bytes is null ? TextFile.Empty with { Text = initialText } : TextFile.Parse(bytes, path);
        return new(file, path);
    }

    public static string Quote(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (var letter in text)
        {
            if (letter is '"' or '\\')
                quoted.Append('\\').Append(letter);
            else if (char.IsControl(letter))
                quoted.Append($"\\u{(int)letter:X4}");
            else
                quoted.Append(letter);
        }
        return quoted.Append('"').ToString();
    }

    public static string QuoteKey(string key) =>
        key != "" && key.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_') ? key : Quote(key);

    /// <summary>Sets a key to a value that is already in TOML's syntax. A null table is the top of the file.</summary>
    public void Set(string? table, string key, string value)
    {
        var root = Root;
        var parent = table is null ? root : root[table]?.AsTable();
        var pair = $"{QuoteKey(key)} = {value}";
        if (parent?[key] is { } existing)
            Replace(existing, value);
        else if (table is null)
            AddToTop(root, pair);
        else if (parent is { ValueSpan: { } braces })
            AddToInlineTable(parent, braces, pair);
        else if (parent is not null && EndOfKeys(parent) is { } end)
            InsertLine(end, parent.LineSpan is null ? $"{QuoteKey(table)}.{pair}" : pair);
        else
            AddTable(table, pair);
    }

    public void Replace(TomlValue existing, string value) =>
        Splice(existing.ValueSpan ?? throw CannotEdit(existing), value);

    /// <summary>Removes a key. A comment at the end of a removed line is kept, on a line of its own.</summary>
    /// <returns>False if the key was not there.</returns>
    public bool Remove(string? table, string key)
    {
        var parent = table is null ? Root : Root[table];
        if (parent?[key] is not { } existing)
            return false;
        var doomed = WithOwnLines(existing).OrderBy(value => value.LineSpan!.Value.Start.Value).ToList();
        if (doomed.Count == 0)
            throw CannotEdit(existing);
        var kept = new StringBuilder();
        var position = Index.Start;
        foreach (var value in doomed)
        {
            var line = value.LineSpan!.Value;
            kept.Append(Content.Text.AsSpan(position..line.Start));
            if (Content.Text.AsSpan(value.RestOfLine).TrimStart() is ['#', ..] comment)
                kept.Append(comment);
            position = line.End;
        }
        Become(kept.Append(Content.Text.AsSpan(position..)).ToString());
        return true;
    }

    public byte[] ToBytes() => ValidContent.ToBytes(path);

    /// <summary>
    /// Saves a file in goshim's home. The user may have made the file a symbolic link, so links are followed.
    /// </summary>
    /// <param name="mode">The file mode, used only if the file is new.</param>
    public void SaveInHome(UnixFileMode? mode = null) => AtomicFile.Write(AtomicFile.Followed(path), ToBytes(), mode);

    private static GoShimException CannotEdit(TomlValue value) =>
        value.Error($"`{value.Key}` is written in a form that goshim does not edit", "change it in an editor");

    private static IEnumerable<TomlValue> WithOwnLines(TomlValue value)
    {
        var within = value.Members.Values.Concat(value.Items).SelectMany(WithOwnLines);
        return value.LineSpan is null ? within : within.Append(value);
    }

    private static int? EndOfKeys(TomlValue table)
    {
        var pairs = table.Members.Values.Where(member => member.ValueSpan is not null);
        return pairs.Max(pair => pair.LineSpan?.End.Value) ?? table.LineSpan?.End.Value;
    }

    private void AddToTop(TomlValue root, string pair)
    {
        var beforeAnyTable = root.Members.Count == 0 ? Content.Text.Length : 0;
        InsertLine(EndOfKeys(root) ?? beforeAnyTable, pair);
    }

    private void AddToInlineTable(TomlValue table, Range braces, string pair)
    {
        var afterBrace = braces.Start.Value + 1;
        Splice(afterBrace..afterBrace, table.Members.Count > 0 ? $" {pair}," : $" {pair} ");
    }

    private void AddTable(string table, string pair)
    {
        var blankLine = Content.Text.Trim() == "" ? "" : "\n";
        InsertLine(Content.Text.Length, $"{blankLine}[{QuoteKey(table)}]\n{pair}");
    }

    private void InsertLine(int offset, string line)
    {
        var followsOpenLine = offset > 0 && Content.Text[offset - 1] != '\n';
        Splice(offset..offset, followsOpenLine ? $"\n{line}\n" : $"{line}\n");
    }

    private void Splice(Range span, string replacement) =>
        Become(Content.Text[..span.Start] + replacement + Content.Text[span.End..]);

    private void Become(string text)
    {
        Content = Content with { Text = text };
        parsed = null;
    }
}
