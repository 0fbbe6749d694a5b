namespace GoShim.Bench;

/// <param name="Ratio">Null for a figure that is compared with nothing. The limit is then in its own unit.</param>
internal sealed record Row(string Work, string Who, double Value, string Unit, double? Ratio, double? Limit)
{
    public bool Missed => (Ratio ?? Value) > Limit;
    public string Figure => $"{Value:0.00} {Unit}";

    public string Verdict
    {
        get
        {
            var limit = Ratio is null && Limit is not null ? $"{Limit} {Unit}" : $"{Limit}";
            return Missed ? $"{limit} **missed**" : limit;
        }
    }
}

/// <summary>The figures, as a Markdown table and as a chart of the launches and installs.</summary>
internal sealed class Report
{
    private readonly List<Row> rows = [];

    public bool MissedAny => rows.Exists(row => row.Missed);

    public void Compared(
        string work,
        string who,
        double value,
        string unit,
        string baseline,
        double baselineValue,
        double? limit
    ) => Add(new(work, who, value, unit, who == baseline ? 1 : value / baselineValue, limit));

    public void Absolute(string work, double value, string unit, double? limit = null) =>
        Add(new(work, "", value, unit, null, limit));

    /// <summary>A run takes long, so each figure is shown as it comes.</summary>
    private void Add(Row row)
    {
        rows.Add(row);
        Console.Error.WriteLine($"  {row.Work}, {row.Who}: {row.Figure} {row.Ratio:0.00}");
    }

    public string Table()
    {
        List<string> lines = ["| Work | Who | Median | Ratio | At most |", "|---|---|--:|--:|--:|"];
        string? workAbove = null;
        foreach (var row in rows)
        {
            var work = row.Work == workAbove ? "" : row.Work;
            lines.Add($"| {work} | {row.Who} | {row.Figure} | {row.Ratio:0.00} | {row.Verdict} |");
            workAbove = row.Work;
        }
        return string.Join('\n', lines) + "\n";
    }

    public string Chart() => BarChart.Of(rows.Where(IsCharted));

    private static bool IsCharted(Row row) =>
        row.Work.Contains("warm launch") || row.Work.StartsWith("Cold install ", StringComparison.Ordinal);
}
