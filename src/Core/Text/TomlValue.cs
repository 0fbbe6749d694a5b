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

/// <summary>How a value came to be, which says what may be added to it later in the file.</summary>
internal enum TomlOrigin
{
    /// <summary>It stands to the right of an equals sign, and is complete.</summary>
    Written,
    DottedKey,

    /// <summary>Only the header of a table within it has named it so far.</summary>
    Implied,
    Header,

    /// <summary>Headers in double brackets. Its items are the tables.</summary>
    ListHeader,
}

/// <summary>
/// A value in a TOML file that knows where it stands, so that errors name the line and edits touch nothing else.
/// </summary>
public sealed class TomlValue(TomlKind kind, string path, int line, TomlValue? parent, string? name)
{
    private const int MostWarnings = 10;

    public TomlKind Kind { get; } = kind;
    public int Line { get; } = line;

    /// <summary>The dotted key that leads here, for a message.</summary>
    public string Key
    {
        get
        {
            var above = parent?.Key ?? "";
            if (name is null)
                return above;
            return above == "" ? Wording.Excerpt(name) : $"{above}.{Wording.Excerpt(name)}";
        }
    }

    /// <summary>A string's content, or any other single value as it was written, so 1.20 stays "1.20".</summary>
    public string Raw { get; init; } = "";

    public List<TomlValue> Items => field ??= [];
    public OrderedDictionary<string, TomlValue> Members => field ??= new(StringComparer.Ordinal);

    internal TomlOrigin Origin { get; set; }

    /// <summary>The text of the value. Null for a table that has a header, or that dotted keys imply.</summary>
    internal Range? ValueSpan { get; set; }

    /// <summary>
    /// The whole "key = value" line, or a table's header line. Null inside an inline table or a list.
    /// </summary>
    internal Range? LineSpan { get; set; }

    /// <summary>What follows the value or the header on that line: a comment, if anything.</summary>
    internal Range RestOfLine { get; set; }

    /// <summary>True if it holds bytes of an unknown code page. It is an error to use it, not to have it.</summary>
    internal bool IsGuessed { get; init; }

    public string Place => $"{path}:{Line}";

    public TomlValue? this[string member] => Members.GetValueOrDefault(member);

    /// <summary>In place of a table that a file does not have.</summary>
    public static TomlValue EmptyTable(string place, string? key = null) =>
        new(TomlKind.Table, place, 1, parent: null, key);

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
        foreach (var (member, value) in Members.Where(pair => !known.Contains(pair.Key)).Take(MostWarnings))
        {
            reporter.Warn(
                $"{value.Place}: unknown key `{value.Key}` is ignored",
                Wording.DidYouMean(member, known) ?? $"the keys here are {string.Join(", ", known)}"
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
