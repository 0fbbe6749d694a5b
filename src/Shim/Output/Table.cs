namespace GoShim.Shim.Output;

/// <summary>Rows as aligned columns.</summary>
internal static class Table
{
    private const int WidestColumn = 200;

    public static string Of<T>(IEnumerable<T> items, Func<T, string[]> toRow, string indent = "") =>
        Of(items.Select(toRow), indent);

    public static string Of(IEnumerable<string[]> rows, string indent = "")
    {
        var all = rows.Select(row => Array.ConvertAll(row, cell => cell.Replace('\n', ' '))).ToList();
        var widths = WidthsOf(all);
        var text = new StringBuilder();
        foreach (var row in all)
        {
            var cells = row.Select((cell, column) => cell.PadRight(widths.GetValueOrDefault(column)));
            text.Append(indent).Append(string.Join("  ", cells).TrimEnd()).Append('\n');
        }
        return text.ToString();
    }

    public static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => line + "\n"));

    /// <summary>Joins, with commas, the remarks that apply.</summary>
    public static string Remarks(params string?[] remarks) => string.Join(", ", remarks.OfType<string>());

    /// <summary>
    /// The width of each column. A row's last cell, or a very long cell, overflows and does not widen its column.
    /// </summary>
    private static Dictionary<int, int> WidthsOf(List<string[]> rows)
    {
        var widths = new Dictionary<int, int>();
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Length - 1; column++)
            {
                var width = row[column].Length > WidestColumn ? 0 : row[column].Length;
                widths[column] = Math.Max(widths.GetValueOrDefault(column), width);
            }
        }
        return widths;
    }
}
