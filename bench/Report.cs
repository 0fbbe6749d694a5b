using System.Security;
using System.Text;

namespace GoShim.Bench;

/// <summary>The figures, as a Markdown table and as a chart of the launches and installs.</summary>
internal sealed class Report
{
    private readonly List<Row> rows = [];

    private sealed record Row(string Work, string Who, double Value, string Unit, double? Ratio, double? Limit)
    {
        public bool Missed => (Ratio ?? Value) > Limit;
        public string Figure => $"{Value:0.00} {Unit}";
    }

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

    public string Table() =>
        "| Work | Who | Median | Ratio | At most |\n|---|---|--:|--:|--:|\n"
        + string.Concat(
            rows.Select(
                (row, index) =>
                    $"| {(index > 0 && rows[index - 1].Work == row.Work ? "" : row.Work)} | {row.Who} | {row.Figure} | {row.Ratio:0.00} | {row.Limit}{(row is { Ratio: null, Limit: not null } ? " " + row.Unit : "")}{(row.Missed ? " **missed**" : "")} |\n"
            )
        );

    public string Chart()
    {
        const int Line = 22,
            Left = 300,
            Longest = 380;
        var (svg, y) = (new StringBuilder(), 0);
        foreach (
            var group in rows.Where(row =>
                    row.Ratio is not null
                    && (
                        row.Work.Contains("warm launch")
                        || row.Work.StartsWith("Cold install ", StringComparison.Ordinal)
                    )
                )
                .GroupBy(row => row.Work)
        )
        {
            svg.Append(
                $"<text x=\"10\" y=\"{y += Line + 12}\" font-weight=\"bold\">{SecurityElement.Escape(group.Key)}</text>\n"
            );
            foreach (var row in group.OrderBy(row => row.Value))
            {
                var (width, colour) = (
                    Longest * row.Value / group.Max(other => other.Value),
                    row.Who.StartsWith("goshim", StringComparison.Ordinal) ? "#007d9c" : "#9aa0a6"
                );
                svg.Append(
                        $"<text x=\"{Left - 8}\" y=\"{y += Line}\" text-anchor=\"end\">{SecurityElement.Escape(row.Who.Replace("`", "").Replace("\\", ""))}</text>"
                    )
                    .Append(
                        $"<rect x=\"{Left}\" y=\"{y - 13}\" width=\"{width:0}\" height=\"16\" fill=\"{colour}\"/><text x=\"{Left + width + 6:0}\" y=\"{y}\">{row.Figure}</text>\n"
                    );
            }
        }
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"760\" height=\"{y + Line}\" font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{svg}</svg>\n";
    }
}
