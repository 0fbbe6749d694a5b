using System.Diagnostics;
using GoShim.Core;

namespace GoShim.Shim.Output;

/// <summary>One download's line, which fits 80 columns.</summary>
/// <param name="label">What is being downloaded.</param>
/// <param name="first">
/// The bytes that had arrived before the stopwatch started. They do not count towards the speed.
/// </param>
/// <param name="watch">Measures the time since those first bytes.</param>
internal sealed class ProgressBar(string label, long first, Stopwatch watch)
{
    public const int LineWidth = 79;
    private const int BarWidth = 20;
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private TimeSpan? drawnAt;

    public string Line { get; private set; } = "";

    /// <returns>False if the line is unchanged because it was drawn a moment ago.</returns>
    public bool Advance(long done, long total)
    {
        var now = watch.Elapsed;
        if (now - drawnAt < Interval && done != total)
            return false;
        drawnAt = now;
        var speed = (long)((done - first) / Math.Max(now.TotalSeconds, 0.001));
        var line =
            total < done ? $"{label} {Wording.Size(done)}  {Wording.Size(speed)}/s" : WithBar(done, total, speed);
        Line = line.Length > LineWidth ? line[^LineWidth..] : line.PadRight(LineWidth);
        return true;
    }

    private static string TimeLeft(long bytes, long speed)
    {
        if (speed == 0)
            return "?";
        var seconds = (bytes + speed - 1) / speed;
        return seconds < 60 ? $"{seconds}s" : $"{seconds / 60}m{seconds % 60:00}s";
    }

    private string WithBar(long done, long total, long speed)
    {
        var bar = new string('#', (int)(BarWidth * done / total)).PadRight(BarWidth);
        var amount = $"{Wording.Size(done)}/{Wording.Size(total)}";
        return $"{label} [{bar}] {amount}  {Wording.Size(speed)}/s  {TimeLeft(total - done, speed)} left";
    }
}
