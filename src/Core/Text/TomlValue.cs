namespace GoShim.Core.Text;

public enum TomlKind
{
    Text,
    Flag,
    Number,
    List,
    Table,
    Other,
}

/// <summary>
/// A value in a TOML file that knows where it stands, so that errors name the line and edits touch nothing else.
/// </summary>
public sealed class TomlValue(TomlKind kind, string path, int line, string key)
{
    public TomlKind Kind { get; } = kind;
    public int Line { get; } = line;

    /// <summary>The dotted key that leads here.</summary>
    public string Key { get; } = key;

    /// <summary>A string's content, or any other single value as it was written, so 1.20 stays "1.20".</summary>
    public string Raw { get; init; } = "";

    public List<TomlValue> Items { get; } = [];
    public OrderedDictionary<string, TomlValue> Members { get; } = new(StringComparer.Ordinal);

    /// <summary>The text of the value. Null for a table that has a header, or that dotted keys imply.</summary>
    internal Range? ValueSpan { get; set; }

    /// <summary>
    /// The whole "key = value" line, or a table's header line. Null inside an inline table or a list.
    /// </summary>
    internal Range? LineSpan { get; set; }

    /// <summary>True if it holds bytes of an unknown code page. It is an error to use it, not to have it.</summary>
    internal bool IsGuessed { get; init; }

    public string Place => $"{path}:{Line}";

    public TomlValue? this[string name] => Members.GetValueOrDefault(name);

    public string AsText()
    {
        if (Kind != TomlKind.Text)
            throw Error($"`{Key}` must be text", "put the value in double quotes");
        if (IsGuessed)
            throw TextFile.NotUnicode(Place);
        if (Raw.Contains('\0'))
            throw Error($"`{Key}` holds a NUL character", "remove it");
        return Raw;
    }

    public bool AsFlag() =>
        Kind == TomlKind.Flag
            ? Raw == "true"
            : throw Error($"`{Key}` must be true or false", "write true or false, without quotes");

    /// <summary>Text, or a number or flag that was meant as text.</summary>
    public string AsScalar() => Kind is TomlKind.Number or TomlKind.Flag ? Raw : AsText();

    /// <summary>A list of text. One piece of text counts as a list of one.</summary>
    public IReadOnlyList<string> AsTextList() =>
        Kind == TomlKind.List ? [.. Items.Select(item => item.AsText())] : [AsText()];

    public TomlValue AsTable() =>
        Kind == TomlKind.Table
            ? this
            : throw Error($"`{Key}` must be a table", $"write [{Key}] on a line of its own, with its keys below");

    public GoShimException Error(string problem, string? hint) => new($"{Place}: {problem}", hint);

    public void WarnOfUnknownKeys(IReporter reporter, params string[] known)
    {
        foreach (var (name, value) in Members)
        {
            if (!known.Contains(name))
                reporter.Warn(
                    $"{value.Place}: unknown key `{value.Key}` is ignored",
                    Wording.DidYouMean(name, known) ?? $"the keys here are {string.Join(", ", known)}"
                );
        }
    }

    /// <summary>Refuses a file from a later goshim. A file without a `format` key is in format 1.</summary>
    public void RequireFormat(int supported)
    {
        if (this["format"] is not { } format)
            return;
        if (format.Kind != TomlKind.Number || !int.TryParse(format.Raw, out var number) || number < 1)
            throw format.Error("`format` must be a whole number", $"write format = {supported}");
        if (number > supported)
            throw new NewerFormatException($"{format.Place}: format {number} is newer than this goshim reads");
    }
}
