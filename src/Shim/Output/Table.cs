namespace GoShim.Shim.Output;

/// <summary>Rows as aligned columns.</summary>
internal static class Table
{
    public static string Of(IEnumerable<string[]> rows, string indent = "")
    {
        var all = rows.ToList();
        // A row's last cell may run on, so it does not widen its column.
        var widths = Enumerable
            .Range(0, all.Select(row => row.Length).DefaultIfEmpty().Max())
            .Select(column =>
                all.Where(row => column < row.Length - 1).Select(row => row[column].Length).DefaultIfEmpty().Max()
            )
            .ToList();
        var text = new StringBuilder();
        foreach (var row in all)
            text.Append(indent)
                .Append(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd())
                .Append('\n');
        return text.ToString();
    }

    public static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => line + "\n"));
}
