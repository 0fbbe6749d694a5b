using GoShim.Core;
using GoShim.Core.Processes;

namespace GoShim.Shim.Output;

/// <summary>
/// An interactive list on the terminal's alternate screen. The user types to filter the list, and chooses a row.
/// Leaving the alternate screen restores the terminal's earlier content.
/// </summary>
internal sealed class Picker(string title, IReadOnlyList<string> rows)
{
    private const string EnterScreen = "\e[?1049h";

    // .NET also turns on the keypad's application mode and leaves it on, so this sequence turns that mode off too.
    private const string LeaveScreen = "\e[?1049l\e[?1l\e>";
    private const int LinesOfFrame = 3;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(15);

    private string typed = "";
    private int cursor;

    public static bool CanShow =>
        !Console.IsInputRedirected
        && !Console.IsOutputRedirected
        && !Console.IsErrorRedirected
        && Environment.GetEnvironmentVariable("TERM") != "dumb";

    private static int Width => Console.WindowWidth is > 0 and var width ? width : 80;

    private static int PageLength =>
        Math.Max(1, (Console.WindowHeight is > 0 and var height ? height : 24) - LinesOfFrame);

    /// <summary>
    /// The indexes of the rows that match the filter. Each typed word must start a word of the row, or follow "go" or
    /// "go1.": for example, "27" matches "go1.27.3".
    /// </summary>
    private List<int> Matching =>
        [.. Enumerable.Range(0, rows.Count).Where(index => typed.Split(' ').All(word => Has(rows[index], word)))];

    /// <summary>Lets the user choose a row. Throws if the user cancels.</summary>
    /// <returns>The index of the chosen row.</returns>
    public int Choose()
    {
        using var console = OperatingSystem.IsWindows() ? WindowsConsole.WithEscapes() ?? throw CannotShow() : null;
        var cancellation = Interruption.Token;
        Console.TreatControlCAsInput = true;
        Console.Error.Write(EnterScreen);
        try
        {
            while (true)
            {
                var key = NextKey(cancellation);
                if (key.Key == ConsoleKey.Escape || key.KeyChar is '\x03' or '\x04')
                    throw new GoShimException("nothing was chosen, and nothing has changed");
                if (key.Key == ConsoleKey.Enter && Matching.Count > 0)
                    return Matching[cursor];
                Take(key);
            }
        }
        finally
        {
            Console.Error.Write(LeaveScreen);
            Console.TreatControlCAsInput = false;
        }
    }

    private static GoShimException CannotShow() =>
        new("this console cannot show a list to choose from", "name the toolchain, or use Windows Terminal");

    private static bool Has(string row, string word)
    {
        string[] leads = [" ", " go", " go1."];
        return leads.Any(lead => $" {row}".Contains(lead + word, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Redraws until a key is pressed, so the list adapts when the window is resized.</summary>
    private ConsoleKeyInfo NextKey(CancellationToken cancellation)
    {
        var drawn = "";
        while (!Console.KeyAvailable)
        {
            var frame = Frame();
            if (frame != drawn)
                Console.Error.Write(frame);
            drawn = frame;
            cancellation.WaitHandle.WaitOne(Pause);
            cancellation.ThrowIfCancellationRequested();
        }
        return Console.ReadKey(intercept: true);
    }

    private void Take(ConsoleKeyInfo key)
    {
        var before = typed;
        if (key.Key == ConsoleKey.Backspace)
            typed = typed[..Math.Max(0, typed.Length - 1)];
        else if (key.KeyChar is >= ' ' and <= '~')
            typed += key.KeyChar;
        var step = key.Key switch
        {
            ConsoleKey.UpArrow => -1,
            ConsoleKey.DownArrow or ConsoleKey.Tab => 1,
            ConsoleKey.PageUp => -PageLength,
            ConsoleKey.PageDown => PageLength,
            ConsoleKey.Home => -rows.Count,
            ConsoleKey.End => rows.Count,
            _ => 0,
        };
        cursor = typed == before ? Math.Clamp(cursor + step, 0, Math.Max(0, Matching.Count - 1)) : 0;
    }

    /// <summary>No line is as wide as the window, so none wraps.</summary>
    private string Frame()
    {
        var room = Width - 1;
        string Line(string text) => $"{text[..Math.Min(text.Length, room)]}\e[K\r\n";

        var matching = Matching;
        var first = Math.Max(0, cursor - PageLength + 1);
        var shown = matching
            .Index()
            .Skip(first)
            .Take(PageLength)
            .Select(row =>
                row.Index == cursor ? $"\e[7m{Line("> " + rows[row.Item])}\e[0m" : Line("  " + rows[row.Item])
            );
        var prompt = $"{matching.Count}/{rows.Count} {typed}";
        var heading = Line(title) + Line("Enter chooses, Esc leaves, typing narrows");
        return $"\e[H{heading}{string.Concat(shown)}{prompt[Math.Max(0, prompt.Length - room)..]}\e[J";
    }
}
