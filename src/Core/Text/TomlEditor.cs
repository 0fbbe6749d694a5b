using GoShim.Core.Host;

namespace GoShim.Core.Text;

/// <summary>Changes one key of a TOML file, and keeps its comments, order, encoding and line endings.</summary>
public sealed class TomlEditor(TextFile file, string path)
{
    public TextFile Content { get; private set; } = file;

    public TomlValue Root => TomlReader.Parse(Content, path);

    public static TomlEditor Open(string path, string initialText = "") =>
        new(
            FileReader.Read(path, Limits.SmallFile) is { } bytes
                ? TextFile.Decode(bytes)
                : TextFile.Empty with
                {
                    Text = initialText,
                },
            path
        );

    public static string Quote(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (var letter in text)
            quoted.Append(
                letter is '"' or '\\' ? $"\\{letter}"
                : char.IsControl(letter) ? $"\\u{(int)letter:X4}"
                : letter.ToString()
            );
        return quoted.Append('"').ToString();
    }

    public static string QuoteKey(string key) =>
        key != "" && key.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_') ? key : Quote(key);

    /// <summary>Sets a key to a value that is already in TOML's syntax. A null table is the top of the file.</summary>
    public void Set(string? table, string key, string value)
    {
        var root = Root;
        var parent = table is null ? root : root[table]?.AsTable();
        var line = $"{QuoteKey(key)} = {value}\n";
        if (parent?[key] is { } existing)
            Replace(existing, value);
        else if (parent is { ValueSpan: { } inline })
            Splice(
                (inline.Start.Value + 1)..(inline.Start.Value + 1),
                $" {line.TrimEnd()}{(parent.Members.Count > 0 ? "," : " ")}"
            );
        else if (parent is not null && EndOfKeys(parent) is { } end)
            InsertLine(end, table is null || parent.LineSpan is not null ? line : $"{QuoteKey(table)}.{line}");
        else if (table is null)
            InsertLine(root.Members.Count == 0 ? Content.Text.Length : 0, line);
        else
            InsertLine(Content.Text.Length, $"{(Content.Text.Trim() == "" ? "" : "\n")}[{QuoteKey(table)}]\n{line}");
    }

    public void Replace(TomlValue existing, string value) =>
        Splice(existing.ValueSpan ?? throw CannotEdit(existing), value);

    /// <returns>False if the key was not there.</returns>
    public bool Remove(string? table, string key)
    {
        if ((table is null ? Root : Root[table])?[key] is not { } existing)
            return false;
        var lines = Lines(existing).OrderByDescending(span => span.Start.Value).ToList();
        if (lines.Count == 0)
            throw CannotEdit(existing);
        foreach (var span in lines)
            Splice(span, "");
        return true;
    }

    /// <param name="inHome">True for a file in goshim's home, which the user may have made a link.</param>
    /// <param name="mode">For a new file.</param>
    public void Save(bool inHome = false, UnixFileMode? mode = null)
    {
        _ = Root; // Never save what cannot be read back.
        AtomicFile.Write(inHome ? AtomicFile.Followed(path) : path, Content.ToBytes(), mode);
    }

    private static GoShimException CannotEdit(TomlValue value) =>
        value.Error($"`{value.Key}` is written in a form that goshim does not edit", "change it in an editor");

    private static IEnumerable<Range> Lines(TomlValue value) =>
        value.Members.Values.SelectMany(Lines).Concat(value.LineSpan is { } own ? [own] : []);

    private static int? EndOfKeys(TomlValue table) =>
        table
            .Members.Values.Where(member => member.ValueSpan is not null)
            .Select(member => member.LineSpan?.End.Value)
            .Max()
        ?? table.LineSpan?.End.Value;

    private void InsertLine(int offset, string line) =>
        Splice(offset..offset, offset > 0 && Content.Text[offset - 1] != '\n' ? "\n" + line : line);

    private void Splice(Range span, string replacement) =>
        Content =
            Content.IsLegacy && !Ascii.IsValid(replacement)
                ? throw TextFile.NotUnicode(path)
                : Content with
                {
                    Text = Content.Text[..span.Start] + replacement + Content.Text[span.End..],
                };
}
