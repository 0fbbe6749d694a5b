using System.Diagnostics;

namespace GoShim.Shim.Output;

/// <summary>
/// A line for each download, redrawn in place. One line needs only a carriage return, and more need escape codes.
/// </summary>
/// <param name="hasEscapes">False if the terminal has no escape codes. Only the first line is then shown.</param>
internal sealed class ProgressLines(bool hasEscapes)
{
    private readonly OrderedDictionary<string, ProgressBar> bars = [];
    private int drawn;

    private string BackToTop => drawn > 1 ? $"\r\e[{drawn - 1}A\e[J" : "\r";

    /// <returns>What to write; empty if nothing has changed.</returns>
    public string Show(string label, long done, long total)
    {
        if (!bars.TryGetValue(label, out var bar))
            bars[label] = bar = new(label, done, Stopwatch.StartNew());
        if (!bar.Advance(done, total))
            return "";
        var lines = bars.Values.Take(hasEscapes ? bars.Count : 1).Select(each => each.Line).ToList();
        // Turn line wrapping off while drawing. In a narrow window, a wrapped line would make the line count wrong.
        var text = BackToTop + (lines is [var only] ? only : $"\e[?7l{string.Join('\n', lines)}\e[?7h");
        drawn = lines.Count;
        return text;
    }

    public string End(string label) => bars.Remove(label) ? Erase() : "";

    /// <summary>
    /// Erases the progress lines to make room for a message. The next progress update draws them again.
    /// </summary>
    public string Erase()
    {
        var text = drawn switch
        {
            0 => "",
            1 => $"\r{new string(' ', ProgressBar.LineWidth)}\r",
            _ => BackToTop,
        };
        drawn = 0;
        return text;
    }
}
