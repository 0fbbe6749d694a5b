using System.Security;
using System.Text;

namespace GoShim.Bench;

/// <summary>An SVG with a group of bars for each kind of work.</summary>
internal sealed class BarChart
{
    private const int LineHeight = 22;
    private const int BarsLeft = 300;
    private const int LongestBar = 380;

    private readonly StringBuilder body = new();
    private int y;

    public static string Of(IEnumerable<Row> rows)
    {
        var chart = new BarChart();
        foreach (var group in rows.GroupBy(row => row.Work))
            chart.AddGroup(group.Key, [.. group.OrderBy(row => row.Value)]);
        var height = chart.y + LineHeight;
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="760" height="{height}" font-family="sans-serif" font-size="13">
            <rect width="100%" height="100%" fill="white"/>
            {chart.body}</svg>

            """;
    }

    private static string Plain(string markdown) => SecurityElement.Escape(markdown.Replace("`", "").Replace("\\", ""));

    private void AddGroup(string title, List<Row> ascending)
    {
        y += LineHeight + 12;
        body.Append($"<text x=\"10\" y=\"{y}\" font-weight=\"bold\">{Plain(title)}</text>\n");
        foreach (var row in ascending)
            AddBar(row, width: LongestBar * row.Value / ascending[^1].Value);
    }

    private void AddBar(Row row, double width)
    {
        y += LineHeight;
        var colour = row.Who.StartsWith("goshim", StringComparison.Ordinal) ? "#007d9c" : "#9aa0a6";
        body.Append($"<text x=\"{BarsLeft - 8}\" y=\"{y}\" text-anchor=\"end\">{Plain(row.Who)}</text>");
        body.Append($"<rect x=\"{BarsLeft}\" y=\"{y - 13}\" width=\"{width:0}\" height=\"16\" fill=\"{colour}\"/>");
        body.Append($"<text x=\"{BarsLeft + width + 6:0}\" y=\"{y}\">{row.Figure}</text>\n");
    }
}
